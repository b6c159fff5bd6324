//! A study as the user wrote it: from its file to a definition, and on to commands for a device.

mod candidates;
mod change;
mod constraint;
mod definition;
mod entry;
mod file;
mod keys;
mod mirror;
mod options;
mod rig;
mod script;
mod setpoints;
mod template;

pub use candidates::Measured;
pub use definition::{Definition, Domain, Goal, Limit, Objective, Point, Setpoint, Setting};
pub use file::{Overrides, StudyFile};
pub use mirror::{MEMORY_WORDS, Mirror};
pub use options::METHODS;
pub use rig::{CommandSpec, InstrumentSpec, OnboardSpec, RigSpec};
pub use script::Part;
pub use template::Template;
