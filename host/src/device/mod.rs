//! A device that suggests: a board on a port, or the same firmware inside this process.

mod built_in;
mod link;
mod own_rig;
mod queries;
pub mod sim;
mod stop;
pub mod usb;

pub use built_in::is_board;
pub use link::{Address, BETWEEN_CONNECTIONS, Device, RECONNECTING, board_in};
pub use own_rig::{Note, RigState};
pub use queries::{Reported, SCRATCH_TAG};
pub use stop::unstopped;
