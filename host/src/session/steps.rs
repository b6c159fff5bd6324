//! Asking and telling by hand.

use super::{Asked, Session};
use crate::error::Result;
use crate::record::{Event, Origin, Probe, State};

impl Session {
    /// The ids of up to `count` new probes, and why there are no more if there are fewer. `at` has
    /// `NAME=VALUE` words, and `same` the setpoints that the probes share.
    pub fn ask_many(
        &mut self,
        count: u32,
        at: &[String],
        same: &[impl AsRef<str>],
    ) -> Result<(Vec<u32>, Option<String>)> {
        let (mut given, mut ids) = (self.run.given(at)?, Vec::new());
        let shared = same.iter().map(|name| self.run.definition().find_setpoint(name.as_ref()));
        let shared = shared.collect::<Result<Vec<_>>>()?;
        for _ in 0..count {
            let probe = match self.ask(&given)? {
                Asked::Probe(probe) => probe,
                Asked::Ended(reason) => return Ok((ids, Some(reason))),
            };
            // The first probe chooses for the whole batch.
            let chosen = self.run.definition().given_by(&probe.asked, &shared);
            given.iter_mut().zip(chosen).for_each(|(given, chosen)| *given = given.or(chosen));
            ids.push(probe.id);
        }
        Ok((ids, None))
    }

    /// Records plain values and `NAME=VALUE` words for a probe, or for a new one, and gives its id.
    pub fn tell(
        &mut self,
        known: Option<u32>,
        plain: &[Option<f64>],
        named: &[String],
        correct: bool,
    ) -> Result<u32> {
        let (run, definition) = (&self.run, self.run.definition());
        let entered = definition.enter(plain, named)?;
        let probe = match known {
            Some(id) => run.probe(id)?,
            None => {
                let asked = definition.point(&definition.assign(&entered.at, None)?);
                Probe::pending(run.next_id(), asked, Origin::Added, definition)
            }
        };
        let (id, measurement) = match probe.is_partial() && !correct {
            true => (probe.id, run.measurement_beside(&probe, entered)?),
            false => (probe.id, run.measurement(&probe, entered)?),
        };
        let setpoints = measurement.reached.clone().unwrap_or(probe.asked.clone());
        let is_repeat = probe.values == measurement.values
            && setpoints == probe.setpoints
            && probe.state == measurement.state();
        let is_filled = probe.is_filled_by(&setpoints, &measurement.values)
            && measurement.state() == State::Measured;
        let events = match probe.state {
            _ if correct || is_filled => vec![Event::Correct { id, measurement }],
            _ if known.is_none() => vec![Event::adding(probe), Event::telling(id, measurement)],
            State::Retracted => {
                return Err(input!(
                    "probe {id} was retracted; `tell STUDY new` adds a measurement"
                ));
            }
            state if state == State::Pending || is_repeat => vec![Event::telling(id, measurement)],
            _ => {
                return Err(input!("probe {id} already has another result; --correct replaces it"));
            }
        };
        self.record_all(events.into_iter().map(|event| (format!("probe {id}"), event)).collect())
            .and(Ok(id))
    }
}
