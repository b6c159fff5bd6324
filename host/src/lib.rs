//! The `paretino` command: it drives a device through a study, keeps the record and shows the front.
//!
//! The command line is this crate's interface. To optimise from Rust, use `paretino-core`.
//!
//! The layers, from the top: `cli` reads the arguments, and `file` a study file; `session` keeps a
//! `device` in step with the `record` of a run; a `rig` measures, through a `port` or a script; `view`
//! and `report` show a record; `check` holds a device against PHYSBO. Under them a `mirror` is the
//! host's own copy of a `study`, and `table` and `text` read what users write.

// Only Windows' console needs any: see interrupt/windows.rs.
#![deny(unsafe_code)]
#![deny(missing_docs)]

#[macro_use]
mod error;

mod check;
mod cli;
mod device;
mod file;
mod interrupt;
mod mirror;
mod port;
mod record;
mod report;
mod rig;
mod session;
mod study;
mod table;
mod text;
mod view;
mod watch;

pub use cli::main;

/// Reads `bytes` as a run's record and counts its probes. For the fuzz targets; no stable interface.
#[doc(hidden)]
pub fn count_recorded_probes(bytes: &[u8]) -> Result<u32, String> {
    let run = record::Log::parse(bytes, "record").and_then(record::Log::replay);
    run.map(|run| run.study().probe_count()).map_err(|error| error.to_string())
}

/// Reads `text` as a study file that names no other. For the fuzz targets; no stable interface.
#[doc(hidden)]
pub fn read_study(text: &str) -> Result<(), String> {
    let path = std::path::Path::new("absent/study.toml");
    let file = file::StudyFile::parse(path, text.to_owned(), &file::Attached::new(), None);
    file.map(drop).map_err(|error| error.to_string())
}

/// Reads `bytes` as a study's table. For the fuzz targets; no stable interface.
#[doc(hidden)]
pub fn read_table(bytes: &[u8]) -> Result<(), String> {
    let study = "budget = 1\n[[setpoint]]\nname = 'x'\n[[objective]]\nname = 'y'\nunit = '%'\n\
                 goal = 'max'\n[rig]\ntable = 't'";
    table::read_formats(bytes);
    let attached = [("t".to_owned(), bytes.to_owned())].into();
    let file = file::StudyFile::parse("study.toml".as_ref(), study.to_owned(), &attached, None);
    file.map(drop).map_err(|error| error.to_string())
}
