//! The learner's data: what is due, grades, news and files.
