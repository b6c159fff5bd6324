//! A device that suggests: a board on a port, or the same firmware inside this process.

mod built_in;
mod link;
mod queries;
#[cfg(unix)]
mod sim;

pub use link::{Address, Device};
pub use queries::{Reported, RigState, SCRATCH_TAG};
#[cfg(unix)]
pub use sim::Sim;
