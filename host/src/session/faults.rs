//! Seeing that the operator hears of a fault of the board's rig before that is driven again.

use super::Session;
use crate::device::{Device, RigState};
use crate::error::Result;

impl Session {
    /// The rig's state, or the fault that it had until the board was restored.
    pub(super) fn rig_state(&mut self) -> Result<RigState> {
        match self.cleared_fault.take() {
            Some(cause) => Ok(RigState::Fault(cause)),
            None => self.device()?.rig_state(),
        }
    }

    /// Says what is about to end when the board is cleared. `is_ours`: whether it holds this run.
    pub(super) fn rescue_rig_state(&mut self, is_ours: bool) -> Result<()> {
        match self.device()?.rig_state()? {
            RigState::Fault(cause) if !is_ours || !self.has_told(&cause) => {
                Device::mention(&cause);
                self.cleared_fault = is_ours.then_some(cause);
            }
            RigState::Applied => {
                note!("the board is restored, so its rig is safe and the setting no longer applied")
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn has_told(&self, cause: &str) -> bool {
        self.notes().is_ok_and(|notes| notes.fault.as_deref() == Some(cause))
    }

    /// Keeps the fault that the operator is about to hear of. `None` before the rig is driven, since
    /// its next fault may have the same words.
    pub(super) fn note_fault(&mut self, cause: Option<&str>) -> Result<()> {
        self.change_notes(|notes| notes.fault = cause.map(str::to_owned))
    }
}
