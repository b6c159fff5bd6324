//! The record of a run: events in a file, and the study that they add up to.

mod event;
mod export;
mod folder;
mod import;
mod log;
mod probe;
mod run;

pub use event::{Event, Inheritance};
pub use export::export;
pub use folder::Folder;
pub use import::import;
pub use log::Log;
pub use probe::{Origin, Probe, State, Values};
pub use run::Run;
