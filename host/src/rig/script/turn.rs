//! Waiting for a script that a killed process has left running: its last act may be to switch the rig off.

use std::time::Instant;

use crate::error::Result;
use crate::interrupt::{self, GLANCE};
use crate::port::Claim;
use crate::rig::ScriptSpec;

/// Two claims for one call of a script. The first is shared with its guardian, and the second dies with us,
/// so the first is held alone only for an orphan. There are none if a living process has them.
pub struct Turn {
    claims: Option<(Claim, Claim)>,
}

impl Turn {
    /// None if it is `called_off` first.
    pub fn wait_for(spec: &ScriptSpec, called_off: &dyn Fn() -> bool) -> Result<Option<Self>> {
        let script = spec.identity();
        let take = |part| Claim::take(&format!("{part} of {script}"));
        let Ok(Some(own)) = take("the caller") else { return Ok(Some(Self { claims: None })) };
        let left =
            format!("`{}` is still running from a paretino that was killed", spec.words.join(" "));
        let (start, mut has_said) = (Instant::now(), false);
        loop {
            if let Some(shared) = take("a call").transpose() {
                return Ok(Some(Self { claims: shared.ok().map(|shared| (shared, own)) }));
            } else if start.elapsed() > spec.timeout {
                return Err(failed!("{left}; end it and what it started, and try again"));
            } else if called_off() {
                return Ok(None);
            } else if !std::mem::replace(&mut has_said, true) {
                note!("{left}; waiting for it to end");
            }
            interrupt::sleep(GLANCE)?;
        }
    }

    /// The turn lasts for as long as any process has this open.
    #[cfg_attr(not(unix), expect(dead_code))]
    pub fn lock(&self) -> Option<&std::fs::File> {
        self.claims.as_ref().map(|(shared, _)| shared.file())
    }
}
