//! The client over real HTTP on loopback: scripted servers for exact requests, and the sandbox for whole flows.

mod bearer;
mod calls;
mod curl;
mod faults;
mod files;
mod limits;
mod paging;
mod proxies;
mod redirects;
mod refusals;
mod server;
mod silence;
mod support;
mod tls;
mod token_endpoint;
mod traces;
