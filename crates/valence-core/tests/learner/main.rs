//! The learner's pages, against a server that answers as each test tells it.

mod deadlines;
mod left_out;
mod mirror;
mod mock;
mod refresh;
mod shapes;
mod zones;
