//! Taking into the record what a device knows and the folder does not.

use paretino_core::REVISION;

use super::Session;
use crate::device::{Note, Reported};
use crate::error::Result;
use crate::record::{Event, Inheritance, Measurement, Origin, Probe, State, Witness};
use crate::rig::ONBOARD;
use crate::text;

/// What can happen to a probe while the study holds so many, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Ask,
    Answer,
    Retract,
}

impl Session {
    /// Reads the device's probes from id `first` on. Returns whether the two then agree on those.
    pub(super) fn read_back(&mut self, first: u32) -> Result<bool> {
        let (tag, reported) = self.read_probes(first)?;
        self.require_own_study()?;
        // From the first probe that the two suggested differently, their ids mean different things.
        let differs = |one: &Reported| {
            self.run.probe(one.probe.id).is_ok_and(|own| own.asked != one.probe.asked)
        };
        let (shared, strays) =
            reported.split_at(reported.iter().position(differs).unwrap_or(reported.len()));
        let has_new = shared.last().is_some_and(|last| last.probe.id >= self.run.next_id());
        let is_behind = has_new && self.is_behind(&tag, shared);

        // A suggestion depends on which answers and retractions had come by then, so the order is kept.
        let mut steps: Vec<(u32, Step, &Reported)> = Vec::new();
        for one in shared {
            let own = self.run.probe(one.probe.id).ok();
            if own.is_none() {
                steps.push((one.probe.id, Step::Ask, one));
            }
            let state = own.map_or(State::Pending, |own| own.state);
            if (one.probe.is_answered() || one.answered_at > 0) && state == State::Pending {
                steps.push((one.answered_at.max(one.probe.id), Step::Answer, one));
            }
            if one.probe.state == State::Retracted && state != State::Retracted {
                let when = self.device()?.retracted_at(one.probe.id)?.unwrap_or(u32::MAX);
                steps.push((when, Step::Retract, one));
            }
        }
        steps.sort_by_key(|&(when, step, _)| (when, step));
        for (_, step, one) in steps {
            let event = match step {
                Step::Ask => self.asking(one, is_behind)?,
                Step::Answer => self.answering(&one.probe, one.probe.id)?,
                Step::Retract => Event::Retract { id: one.probe.id, reason: None },
            };
            self.store(event)?;
        }
        let mut unplaced = Vec::new();
        for Reported { probe, .. } in shared {
            if !self.run.probe(probe.id)?.has_same_result(probe) && !self.was_told(probe) {
                // It comes out of its turn, so it must not pass for where the rig stands.
                unplaced.push(Probe { origin: Origin::Added, ..probe.clone() });
            }
        }
        self.keep(unplaced.iter().chain(strays.iter().map(|stray| &stray.probe)))?;
        let own = self.run.probes().skip(first as usize - 1);
        Ok(own.eq(reported.into_iter().map(|one| one.probe)))
    }

    /// Whether the record has an edit, an answer or a retraction that the device has not heard of.
    fn is_behind(&self, tag: &str, shared: &[Reported]) -> bool {
        let lacks = |theirs: &Probe, own: Probe| {
            (own.is_answered() && !own.has_same_result(theirs))
                || (own.state == State::Retracted && theirs.state != State::Retracted)
        };
        let mut theirs = shared.iter().map(|one| &one.probe);
        theirs.any(|theirs| self.run.probe(theirs.id).is_ok_and(|own| lacks(theirs, own)))
            || tag != self.tag()
    }

    /// Copies the measurements of a study that is not this run's.
    pub(super) fn adopt(&mut self) -> Result<()> {
        let theirs = self.device()?.names()?;
        let ours = self.run.definition().names();
        if !theirs.is_empty() && theirs != ours {
            let (theirs, ours) = (theirs.join(", "), ours.join(", "));
            return Err(input!("the board's study has {theirs}, but this one has {ours}"));
        }
        let before = self.run.next_id();
        let (_, reported) = self.read_probes(1)?;
        self.keep(reported.iter().map(|one| &one.probe))?;
        note!("adopted {}", text::counted((self.run.next_id() - before) as usize, "probe"));
        Ok(())
    }

    /// With the tag of their study.
    fn read_probes(&mut self, first: u32) -> Result<(String, Vec<Reported>)> {
        let device = self.device()?;
        let held = device.held()?;
        let probes = (first..=held.probes).map(|id| device.probe(id, held.setpoints));
        Ok((held.tag, probes.collect::<Result<_>>()?))
    }

    /// The event of a probe's making, without its answer. What a device suggested while it was behind
    /// need not follow from the record, and then counts as added.
    fn asking(
        &mut self,
        Reported { probe, ticks, .. }: &Reported,
        is_behind: bool,
    ) -> Result<Event> {
        let (id, origin, asked) = (probe.id, probe.origin, probe.asked.clone());
        let added = Event::adding(Probe::pending(id, asked.clone(), origin, self.run.definition()));
        if origin == Origin::Added {
            return Ok(added);
        }
        let given =
            if self.device()?.was_given(id)? { self.run.guess_given(&asked) } else { vec![] };
        let values = self.run.definition().given_by(&asked, &given);
        // What another revision's fits inherit cannot be known here, and revision 0 claims nothing.
        let inheritance = match self.device()?.revision {
            REVISION => match self.run.ask_on_copy(None, &values)? {
                Some((point, left)) if point == asked || !is_behind => left,
                _ if is_behind => return Ok(added),
                _ => Inheritance { revision: REVISION, models: vec![] },
            },
            _ => Inheritance::default(),
        };
        let seconds = *ticks as f64 / f64::from(self.device()?.ticks_per_second.max(1));
        Ok(Event::Ask { id, setpoints: asked, origin, ticks: *ticks, seconds, inheritance, given })
    }

    /// The event of its answer, with all that a bench has noted beside it. `id` is the record's.
    fn answering(&mut self, probe: &Probe, id: u32) -> Result<Event> {
        let Some(Note { reason, readings }) = self.note_of(probe.id)? else {
            return Ok(Event::answering(&Probe { id, ..probe.clone() }));
        };
        let measurement = Measurement { readings, ..Measurement::of(probe) };
        reason.iter().for_each(|reason| note!("probe {id} failed: {reason}"));
        Ok(match reason {
            Some(reason) if probe.values.is_blank() && measurement.reached.is_none() => {
                Event::Fail { id, reason, rig: Some(ONBOARD.to_owned()) }
            }
            reason => {
                let witness =
                    Witness { rig: Some(ONBOARD.to_owned()), reason, ..Witness::default() };
                Event::Tell { id, measurement, witness }
            }
        })
    }

    fn note_of(&mut self, id: u32) -> Result<Option<Note>> {
        let names = self.run.definition().readings.clone();
        self.device()?.note(id, &names)
    }

    /// Whether the record once had this result for this probe, and has corrected it since.
    fn was_told(&self, probe: &Probe) -> bool {
        self.run.events().iter().any(|event| match event {
            Event::Tell { id, measurement: Measurement { values, .. }, .. }
            | Event::Correct { id, measurement: Measurement { values, .. } }
            | Event::Add { probe: Probe { id, values, .. }, .. } => {
                *id == probe.id && *values == probe.values
            }
            Event::Fail { id, .. } => *id == probe.id && probe.values.is_blank(),
            _ => false,
        })
    }

    /// Adds measurements that have no place among the run's own, except those that it has already.
    /// Each of its own accounts for one, so a replicate that read exactly the same is kept.
    fn keep<'a>(&mut self, probes: impl Iterator<Item = &'a Probe>) -> Result<()> {
        let mut held: Vec<Probe> = self.run.probes().filter(Probe::is_answered).collect();
        held.extend(self.run.before_corrections().into_values().flatten());
        for probe in probes.filter(|probe| probe.is_answered()) {
            if !probe.take_twin(&mut held) {
                let events = self.copying(probe)?;
                self.store_all(&events)?;
            }
        }
        Ok(())
    }

    /// A suggestion was on the board's rig, so it gets an answer of its own, from which `max_move` counts.
    fn copying(&mut self, probe: &Probe) -> Result<Vec<Event>> {
        let id = self.run.next_id();
        if probe.origin == Origin::Added {
            let readings = self.note_of(probe.id)?.map(|note| note.readings).unwrap_or_default();
            return Ok(vec![Event::Add { probe: Probe { id, ..probe.clone() }, readings }]);
        }
        let pending = Probe::pending(id, probe.asked.clone(), probe.origin, self.run.definition());
        let mut events = vec![Event::adding(pending), self.answering(probe, id)?];
        events.extend(
            (probe.state == State::Retracted).then_some(Event::Retract { id, reason: None }),
        );
        Ok(events)
    }
}
