//! Serial ports and sockets.

mod adapter;
mod claim;
mod line;
mod lines;
mod stream;

use std::time::Duration;

pub use adapter::{Adapter, available};
pub use claim::Claim;
pub use line::Line;
pub use lines::Lines;
pub use stream::{Endpoint, Stream};

const WRITE_PATIENCE: Duration = Duration::from_secs(2);
