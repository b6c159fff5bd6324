//! Multi-objective Bayesian optimisation for a lab rig: the `paretino` command, and the library under it.
//!
//! A [`Study`] suggests probes on a board or on the built-in device, and keeps the record:
//!
//! ```
//! use paretino::{Answer, Options, Study};
//!
//! let toml = r#"
//!     budget = 20
//!     setpoint = [{ name = "temperature", min = 30, max = 120, step = 0.5 }]
//!     objective = [{ name = "yield", goal = "max" }, { name = "cost", goal = "min" }]
//! "#;
//! let mut study = Study::from_toml(toml, &[], &Options::default())?;
//! let probe = study.ask()?;
//! study.fail(probe.id, "the pump was blocked")?;
//! study.optimize(|probe| {
//!     let t = probe.setpoints[0].number().unwrap();
//!     Ok::<_, paretino::Error>(Answer::new([100.0 - (t - 90.0).powi(2) / 50.0, t / 10.0]))
//! })?;
//! assert!(study.front()?.len() > 10);
//! # Ok::<(), paretino::Error>(())
//! ```
//!
//! Warnings go to standard error. With no operating system, use `paretino-core`.

// Only Windows' console needs any: see interrupt/windows.rs.
#![deny(unsafe_code)]
#![deny(missing_docs)]

#[macro_use]
mod error;

mod check;
mod cli;
mod console;
mod device;
mod file;
mod interrupt;
mod library;
mod mirror;
mod port;
mod progress;
mod record;
mod report;
mod rig;
mod session;
mod study;
mod table;
mod text;
mod view;
mod watch;

pub use cli::{main, main_with};
pub use error::{Error, ErrorKind};
pub use library::{Answer, Imported, Options, Prediction, Probe, Study, set_interrupted};
pub use record::State;
pub use study::Setting;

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
