//! Numbers that may not compare with the run's earlier ones, since the rig is no longer what gave those.
//! Only the operator knows, so it is a warning.

use super::Session;
use crate::record::State;
use crate::rig::RigSpec;
use crate::study::Definition;
use crate::text;

const ADVICE: &str =
    "If their numbers meant something else, stop, and start another run with --out";

impl Session {
    /// Before a script, a bench or a board measures. What is only added to a rig, such as a side
    /// reading, changes no earlier number.
    pub(super) fn note_rig(&self, spec: &RigSpec, is_simulated: bool) {
        if spec.mark().is_none() {
            return;
        }
        let world = if is_simulated { "simulated" } else { "real" };
        let parts = spec.meaning().chain([world.to_owned()]);
        let parts: Vec<String> = parts.map(|part| text::checksum([part])).collect();
        let has_changed =
            self.notes().is_ok_and(|it| it.rig.iter().any(|old| !parts.contains(old)));
        if has_changed && let Some(earlier) = self.measured() {
            note!(
                "warning: the rig is set or read in another way than for its last run, and the run has {earlier}. {ADVICE}"
            );
        }
        // A failure costs only this warning, and must not leave a board running with nobody to collect.
        let _ = self.change_notes(|notes| notes.rig = parts);
    }

    /// A study is often tried on a `function` first, and then given its rig.
    pub(super) fn note_end_of_simulation(&self, next: &Definition) {
        if let (Some(function), None) = (&self.run.definition().function, &next.function)
            && let Some(earlier) = self.measured()
        {
            note!(
                "warning: the rig is no longer the function `{function}`, and the run has {earlier}. {ADVICE}"
            );
        }
    }

    /// "3 measured probes", if there are any that were not imported.
    fn measured(&self) -> Option<String> {
        let count = self.run.answers().filter(|it| it.probe.state == State::Measured).count();
        (count > 0).then(|| text::counted(count, "measured probe"))
    }
}
