//! The loop of a run: ask, permit, measure, record.

use super::setting::as_sent;
use super::{Asked, Session};
use crate::error::{Result, both};
use crate::progress::Progress;
use crate::record::{Event, Measurement, Probe, SATISFIED, State, Witness};
use crate::rig::{Order, Reading, Rig, RigSpec};
use crate::study::Point;
use crate::{interrupt, text};

struct Drive<'a> {
    session: &'a mut Session,
    rig: &'a mut dyn Rig,
    spec: &'a RigSpec,
    /// Whether this rig has ever given a reading, or is of a kind that cannot be broken.
    is_proven: bool,
    /// Until it has, a failure may be the rig's and not the setpoints'. So it is held back, with the
    /// setpoints that were sent, and its probe stays pending.
    held: Vec<(u32, Point, Event)>,
    failures: u32,
}

impl Session {
    /// Runs until there is nothing more to ask, and says why. Pending probes are measured first.
    /// `attend` is called before each step, and the rig is safe afterwards.
    pub fn drive(
        &mut self,
        rig: &mut dyn Rig,
        spec: &RigSpec,
        attend: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<String> {
        self.connect()?;
        self.note_rig(spec, false);
        let is_proven = spec.mark().is_none_or(|mark| self.run.has_heard_from(&mark));
        let mut drive =
            Drive { session: self, rig, spec, is_proven, held: Vec::new(), failures: 0 };
        let outcome = loop {
            if let Some(outcome) = attend(drive.session).and_then(|()| drive.step()).transpose() {
                break outcome;
            }
        };
        both(outcome, both(rig.make_safe(), self.keep_whole()))
    }
}

impl Drive<'_> {
    /// Asks for one probe or measures one. Gives the reason if the run has ended.
    fn step(&mut self) -> Result<Option<String>> {
        interrupt::check()?;
        if self.session.run.study().satisfied_by().is_some() {
            return Ok(Some(SATISFIED.to_owned()));
        }
        let mut places = self.session.whereabouts(self.spec)?.places;
        if places.is_empty() {
            places.extend(self.held.last().map(|(_, place, _)| place.clone()));
        }
        let is_due = |id: &u32| self.held.iter().all(|held| held.0 != *id);
        let Some(id) = self.session.run.pending().find(is_due) else { return self.ask(&places) };
        let probe = self.session.run.probe(id)?;
        if self.session.withdraw_if_forbidden(&probe, &places)? {
            return Ok(None);
        }
        let order = Order {
            id,
            setpoints: as_sent(&self.session.run, &probe.asked, self.spec.grids(), &places)?,
        };
        if self.steps_back_before(&order)? {
            return Ok(None);
        }
        self.session.note_unconfirmed(&order.setpoints, self.spec)?;
        let failing =
            |reason: &str| Event::Fail { id, reason: reason.into(), rig: self.spec.mark() };
        match self.rig.measure(&order, &self.session.run)? {
            Reading::Measured(measurement) => self.take(&probe, order, measurement)?,
            Reading::Unreadable(reason) | Reading::Unsent(reason) if !self.is_proven => {
                return Err(failed!(
                    "{reason}. This rig has never given a reading, so probe {id} stays pending; \
                     `paretino try` shows what it says"
                ));
            }
            Reading::Failed(reason) | Reading::Unreadable(reason) => {
                self.fail(order, &reason, failing(&reason))?
            }
            Reading::Unsent(reason) => {
                note!("probe {id} was not sent: {reason}");
                self.count_failure(&format!(
                    "{reason}; probe {id} was not sent, and stays pending"
                ))?
            }
            Reading::Tripped(reason) => {
                self.session.record(failing(&reason))?;
                return Err(failed!("tripped at probe {id}: {reason}"));
            }
            Reading::Correction(id, measurement) => {
                self.session.record(Event::Correct { id, measurement })?
            }
            Reading::Quit => return Ok(Some("stopped by hand".to_owned())),
        }
        Ok(None)
    }

    /// Says whether it did.
    fn steps_back_before(&mut self, order: &Order) -> Result<bool> {
        if self.spec.mark().is_none() {
            return Ok(false);
        }
        let Some(setpoints) = self.session.step_back(Some(&order.setpoints), self.spec)? else {
            return Ok(false);
        };
        self.session.bring_rig(self.rig, Order { id: order.id, setpoints }, self.spec).and(Ok(true))
    }

    fn ask(&mut self, places: &[Point]) -> Result<Option<String>> {
        if self.session.bridge(places, self.spec)? {
            return Ok(None);
        }
        // A person has no bar to look at.
        let _progress = self.rig.is_a_person().then(|| Progress::busy("choosing a probe"));
        match self.session.ask(&[])? {
            Asked::Ended(_) if !self.held.is_empty() => {
                Err(failed!("every probe failed{}", self.plea()))
            }
            Asked::Ended(reason) => Ok(Some(reason)),
            Asked::Probe(probe) if probe.state == State::Pending => {
                let allowed = self.session.run.permits(&probe.asked, places);
                allowed
                    .map(|()| None)
                    .map_err(|cause| failed!("probe {} is not sent: {cause}", probe.id))
            }
            Asked::Probe(_) => Ok(None),
        }
    }

    fn take(&mut self, probe: &Probe, order: Order, mut measurement: Measurement) -> Result<()> {
        let (id, run) = (probe.id, &self.session.run);
        measurement.reached = measurement.reached.filter(|reached| *reached != probe.asked);
        let (tripped, told) = (
            self.spec.tripped(&measurement.values, run.definition()),
            measurement.describe(run.definition()),
        );
        let (reason, known) = (measurement.missing(run.definition()), run.wordings());
        let mut wordings = self.rig.wordings();
        wordings.retain(|query, wording| known.get(query) != Some(wording));
        let witness = Witness { rig: self.spec.mark(), wordings, reason: reason.clone() };
        let event = Event::Tell { id, measurement, witness };
        if let Some(reason) = reason.filter(|_| tripped.is_none()) {
            let is_safe = self.rig.make_safe();
            return self.fail(order, &reason, event).and(is_safe);
        }
        (self.is_proven, self.failures) = (true, 0);
        let events = self.held.drain(..).map(|(id, _, event)| (id, event)).chain([(id, event)]);
        let events = events.map(|(id, event)| (format!("probe {id}"), event)).collect();
        // If the disk refuses a measurement, the terminal is the last place where it can be kept.
        self.session.record_all(events).inspect_err(|_| {
            note!(
                "probe {id} read {told}; if `paretino status` lacks that, `paretino tell` adds it"
            );
        })?;
        tripped.map_or(Ok(()), |cause| Err(failed!("tripped at probe {id}: {cause}")))
    }

    fn fail(&mut self, order: Order, reason: &str, event: Event) -> Result<()> {
        note!("probe {} failed: {reason}", order.id);
        match self.is_proven {
            true => self.session.record(event)?,
            false => self.held.push((order.id, order.setpoints, event)),
        }
        self.count_failure(reason)
    }

    fn count_failure(&mut self, reason: &str) -> Result<()> {
        self.failures += 1;
        if self.spec.mark().is_some() && self.failures >= self.spec.max_failures {
            let count = text::counted(self.failures as usize, "probe");
            return Err(failed!(
                "{count} in a row failed, the last because {reason}{}",
                self.plea()
            ));
        }
        Ok(())
    }

    fn plea(&self) -> &'static str {
        match self.is_proven {
            true => "",
            false => {
                ". This rig has never given a reading, so they stay pending and teach nothing. Mend it \
                 with `paretino try`; if the setpoints are to blame, raise `max_failures`"
            }
        }
    }
}
