//! The `paretino` command: it drives a device through a study, keeps the record and shows the front.
//!
//! The command line is this crate's interface. To optimise from Rust, use `paretino-core`.
//!
//! The layers, from the top: `cli` reads the arguments; `session` keeps a `device` in step with the
//! `record` of a run; a `rig` measures; `study` and `table` read users' files; `view` and `report`
//! show a record; `check` holds a device against PHYSBO.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

#[macro_use]
mod error;

mod check;
mod cli;
mod device;
mod interrupt;
mod record;
mod report;
mod rig;
mod serial;
mod session;
mod study;
mod table;
mod text;
mod view;

pub use cli::main;

/// Reads `bytes` as a run's record and counts its probes. For the fuzz targets; no stable interface.
#[doc(hidden)]
pub fn count_recorded_probes(bytes: &[u8]) -> Result<u32, String> {
    let run = record::Log::parse(bytes, "record").and_then(record::Log::replay);
    run.map(|run| run.study().probe_count()).map_err(|error| error.to_string())
}
