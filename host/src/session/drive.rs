//! The loop of a run: ask, measure, record.

use super::{Asked, Session};
use crate::error::Result;
use crate::record::{Event, Probe, Run, State, Values};
use crate::rig::{Reading, Rig};
use crate::{interrupt, text};

impl Session {
    /// Runs until there is nothing more to ask, and says why. Pending probes are measured first.
    pub fn drive(&mut self, rig: &mut dyn Rig, mut progress: impl FnMut(&Run)) -> Result<String> {
        self.connect()?;
        let mut failures = 0;
        loop {
            progress(&self.run);
            interrupt::check()?;
            let probe = match self
                .run
                .first_pending()
                .map_or_else(|| self.ask(), |one| Ok(Asked::Probe(one)))?
            {
                Asked::Probe(probe) if probe.state == State::Pending => probe,
                Asked::Probe(_) => continue,
                Asked::Ended(reason) => return Ok(reason),
            };
            let id = probe.id;
            let failure = match rig.measure(&probe, &self.run)? {
                Reading::Values { values, reached } => {
                    let values = Values::new(&values);
                    let failure =
                        (!values.is_complete()).then(|| "a value is not a number".to_owned());
                    self.record_measurement(&probe, values, reached)?;
                    failure
                }
                Reading::Failed(reason) => {
                    self.record(Event::Fail { id, reason: reason.clone() })?;
                    Some(reason)
                }
                Reading::Correction { id, values, reached } => {
                    self.record(Event::Correct { id, values: Values::new(&values), reached })?;
                    continue;
                }
                Reading::Quit => return Ok("stopped by hand".to_owned()),
            };
            failures = if failure.is_some() { failures + 1 } else { 0 };
            if let Some(reason) = failure {
                note!("probe {id} failed: {reason}");
                if rig.max_failures().is_some_and(|most| failures >= most) {
                    let count = text::counted(failures as usize, "probe");
                    return Err(failed!("{count} in a row failed, the last because {reason}"));
                }
            }
        }
    }

    /// If the disk refuses a measurement, the terminal is the last place where it can be kept.
    fn record_measurement(
        &mut self,
        probe: &Probe,
        values: Values,
        reached: Option<crate::study::Point>,
    ) -> Result<()> {
        let (id, numbers) = (probe.id, text::join(values.numbers(), " "));
        self.record(Event::Tell { id, values, reached }).inspect_err(|_| {
            note!("probe {id} read {numbers}; if `paretino status` lacks that, `paretino tell` adds it");
        })
    }
}
