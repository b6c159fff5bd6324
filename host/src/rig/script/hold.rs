//! Knowing whether another process on this PC runs the same script, and so perhaps the same rig.

use crate::error::Result;
use crate::port::Claim;
use crate::rig::{RigSpec, ScriptSpec};

pub struct ScriptHold<'a> {
    script: Option<&'a ScriptSpec>,
    claim: Option<Claim>,
    has_warned: bool,
}

impl<'a> ScriptHold<'a> {
    pub fn on(rig: &'a RigSpec) -> Self {
        Self { script: rig.script(), claim: None, has_warned: false }
    }

    /// For a single setting, which must not land in the middle of another's probe.
    pub fn require(mut self) -> Result<Self> {
        match self.rival() {
            Some(cause) => Err(failed!("{cause}, so nothing is sent to its rig")),
            None => Ok(self),
        }
    }

    /// For each step of a run, which takes the script over once it is free. Runs may share one that only computes.
    pub fn renew(&mut self) {
        if let Some(cause) = self.rival()
            && !std::mem::replace(&mut self.has_warned, true)
        {
            note!(
                "warning: {cause}; if it drives a rig, each may record the other's readings, so stop one"
            );
        }
    }

    /// Takes the script, or says that another has it.
    fn rival(&mut self) -> Option<String> {
        let script = self.script.filter(|_| self.claim.is_none())?;
        let command = script.words.join(" ");
        match Claim::take(&script.identity()) {
            Ok(None) => return Some(format!("`{command}` is in use by another paretino")),
            Ok(claim) => self.claim = claim,
            Err(error) => {
                Claim::warn_of_none(&format!("`{command}`"), &error);
                self.script = None;
            }
        }
        None
    }
}
