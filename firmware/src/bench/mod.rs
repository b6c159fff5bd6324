//! What it takes to run a bench of other people's instruments, with no I/O and no clock of its own.
//!
//! A [`Bench`] describes the instruments. A [`Sequence`] takes it through one probe: set, reach,
//! settle, read and, at the end or after any trouble, safe. It is polled with the time and with a
//! [`Wiring`] that moves bytes, so the host and a board run the same code, and a test needs no sleep.
//!
//! The layers, from the top: `sequence` decides what is asked next; a `link` makes sure that a reply
//! is the one to its request; `text` and `modbus` know what the bytes mean.

mod description;
mod grid;
mod link;
mod modbus;
mod rounding;
mod sequence;
mod text;
mod wiring;

pub use description::{Bench, Framing, Input, MOST_STEPS, Output, Parity, Sensed, checksum};
pub(crate) use description::{Item, Text};
pub use grid::Grid;
pub use link::Link;
pub(crate) use rounding::Roundings;
pub use rounding::round;
pub use sequence::{Job, Progress, Quantity, Sequence};
pub use text::is_complaint;
pub use wiring::{Down, Note, Trouble, Wiring};
