//! The learner's pages, against a server that answers as each test tells it.

mod deadlines;
mod left_out;
mod mirror;
mod mock;
mod notices;
mod plan;
mod real_courses;
mod refresh;
mod rounds;
mod shapes;
mod zones;
