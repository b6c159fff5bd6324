//! Serial ports and sockets.

mod line;
mod serial;
mod stream;

use std::time::Duration;

pub use line::Line;
pub use serial::Serial;
pub use stream::{Endpoint, Stream};

const WRITE_PATIENCE: Duration = Duration::from_secs(2);
