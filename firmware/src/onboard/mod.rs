//! A bench of the board's own: its pins, its I²C chips and its second UART, as a host describes them.
//!
//! A board implements [`Pins`], lends an [`OwnBench`] a [`Room`], and
//! [polls](crate::Instrument::poll_with) its instrument with that. Its fault handlers
//! [enforce](SafeLevels::enforce) the [`SafeLevels`] that it was last given.
//!
//! The layers, from the top: `own_bench` keeps the description and polls the
//! [`Sequence`](crate::bench::Sequence); `claims` decides whether the pins can serve it; `wiring`
//! carries out each step, on `outlet`s, `chips` and the `bus`.

mod bus;
mod chips;
mod claims;
mod outlet;
mod own_bench;
mod papers;
mod pins;
mod wiring;
mod workbench;

pub use bus::{Bus, BusError};
pub use outlet::SafeLevels;
pub use own_bench::{OwnBench, Room};
pub use pins::{Layout, Pin, Pins};
pub(crate) use workbench::Workbench;
