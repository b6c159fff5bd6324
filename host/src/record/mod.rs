//! The record of a run: events in a file, and the study that they add up to.

mod appraisal;
mod event;
mod export;
mod folder;
mod given;
mod import;
mod keeper;
mod log;
mod notes;
mod permit;
mod probe;
mod recall;
mod recompute;
mod run;
pub mod sidecar;
mod times;

pub use appraisal::{Appraisal, Lone, undominated};
pub use event::{Event, Inheritance, Witness};
pub use export::{Extras, export};
pub use folder::Folder;
pub use import::{Additions, import};
pub use log::Log;
pub use notes::Notes;
pub use probe::{Measurement, Origin, Probe, State, Values};
pub use recall::Answer;
pub use recompute::{Tally, recompute};
pub use run::{Run, SATISFIED};
pub use times::Times;
