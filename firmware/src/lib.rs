//! A Paretino study as a serial instrument, for any board: no heap, no `unsafe`, no hardware.
//!
//! Implement [`Board`], lend an [`Instrument`] some memory and poll it:
//!
//! ```
//! use paretino_firmware::{Board, Identity, Instrument};
//!
//! struct Loopback<'a>(core::str::Bytes<'a>, Vec<u8>);
//!
//! impl Board for Loopback<'_> {
//!     fn identity(&self) -> Identity {
//!         Identity::new("loopback", 1, 1000)
//!     }
//!     fn read(&mut self) -> Option<u8> {
//!         self.0.next()
//!     }
//!     fn write(&mut self, bytes: &[u8]) {
//!         self.1.extend(bytes);
//!     }
//!     fn ticks(&mut self) -> u64 {
//!         0
//!     }
//! }
//!
//! let lines = "STUD:NEW 5,1\nSTUD:SETP \"x\",7,7\nSTUD:OBJ \"y\",MAX\nASK?\n";
//! let (mut board, mut memory) = (Loopback(lines.bytes(), Vec::new()), [0; 1000]);
//! let mut instrument = Instrument::new(&mut memory, 256);
//! while instrument.poll(&mut board) {}
//! assert_eq!(board.1, b"1,7\n");
//! ```
//!
//! The layers, from the top: the `server` turns lines into `commands`, which work on the `machine`
//! and edit its [`Ledger`]. Each edit goes to the `journal` as the text of its command, and is
//! replayed from there after a reset. [`mod@bench`], on a board's own pins through [`onboard`], and
//! [`rig`] measure. [`wire`] is the line format. The host shares `bench` and `wire`.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

/// Logs through defmt where the board has it.
macro_rules! log {
    ($($argument:tt)*) => {{
        #[cfg(feature = "defmt")]
        defmt::info!($($argument)*);
    }};
}

pub mod bench;
mod board;
mod commands;
mod journal;
mod ledger;
mod machine;
pub mod onboard;
pub mod rig;
mod server;
pub mod wire;

pub use board::{Activity, Board, Identity};
pub use journal::Flash;
pub use ledger::Ledger;
pub use server::Instrument;
