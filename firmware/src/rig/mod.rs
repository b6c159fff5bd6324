//! Measuring with no host: the [`Rig`] trait, one real rig, and a simulated plant for it.

mod plant;
mod pwm_ina219;

use paretino_core::Study;

pub use plant::Plant;
pub use pwm_ina219::PwmIna219;

/// Outputs to set and sensors to read. The instrument does the waiting and the averaging, so no
/// call should block for long. An error is its cause, in a few words with no double quote.
pub trait Rig {
    /// What it is, for `RIG:NAME?`.
    fn name(&self) -> &'static str;

    /// Whether its readings are made up. A host then warns of that.
    fn is_simulated(&self) -> bool {
        false
    }

    /// Gets ready for this study, or refuses one that it cannot serve.
    fn prepare(&mut self, study: &Study) -> Result<(), &'static str>;

    /// Drives the outputs to these setpoints.
    fn set(&mut self, setpoints: &[f64]) -> Result<(), &'static str>;

    /// Takes one sample of each objective, then each limit.
    fn read(&mut self, values: &mut [f64]) -> Result<(), &'static str>;

    /// Drives every output to its safe level. It is called at start-up, after a failed probe and
    /// whenever a run ends. A board's panic handler must do the same by itself.
    fn make_safe(&mut self);
}
