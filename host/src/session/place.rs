//! Where the rig stands, from which `max_move` counts, and where it may stand after a setting was broken off.

use super::Session;
use super::setting::as_sent;
use crate::error::Result;
use crate::record::{Event, State};
use crate::rig::{Kind, Order, Rig, RigSpec};
use crate::study::Point;

impl Session {
    /// Where the rig stands: as it was last told, and as it read back. None if that is not known.
    pub fn places(&self) -> Result<Vec<Point>> {
        Ok(match (self.run.last_on_rig(), self.applied()?) {
            (_, Some(point)) => vec![point],
            (Some((probe, Event::Tell { witness, .. }, _)), _) if witness.rig.is_some() => {
                vec![probe.setpoints, probe.asked]
            }
            (last, _) => last.map(|last| last.0.setpoints).into_iter().collect(),
        })
    }

    /// Where it was put after its last probe, with nothing measured.
    pub(super) fn applied(&self) -> Result<Option<Point>> {
        Ok(self.notes()?.applied.and_then(|note| self.news(note)))
    }

    /// The settings that were begun since, and may or may not have reached it.
    fn unconfirmed(&self) -> Result<Vec<Point>> {
        Ok(self.notes()?.unconfirmed.into_iter().filter_map(|note| self.news(note)).collect())
    }

    /// A board does not say whether it has begun a probe: the first that is pending, or one retracted since.
    fn left_by_board(&self) -> Result<impl Iterator<Item = Point>> {
        let answered = self.run.last_on_rig().map_or(0, |last| last.2);
        let since = answered.max(self.notes()?.applied.map_or(0, |(_, events)| events));
        let retracted = self.run.events().iter().skip(since).filter_map(|event| match event {
            Event::Retract { id, .. } => Some(*id),
            _ => None,
        });
        let probes = retracted.chain(self.run.pending().next()).flat_map(|id| self.run.probe(id));
        Ok(probes.filter(|probe| !probe.is_answered()).map(|probe| probe.asked))
    }

    /// For a setting that is about to be sent.
    pub(super) fn note_unconfirmed(&self, point: &Point, spec: &RigSpec) -> Result<()> {
        if spec.mark().is_none() || !self.run.definition().limits_moves() {
            return Ok(());
        }
        let (mut all, events) = (self.unconfirmed()?, self.run.events().len());
        all.retain(|other| other != point);
        all.push(point.clone());
        self.change_notes(|notes| {
            notes.unconfirmed = all.into_iter().map(|point| (point, events)).collect()
        })
    }

    /// Sets the rig, and measures nothing.
    pub(super) fn bring_rig(&self, rig: &mut dyn Rig, order: Order, spec: &RigSpec) -> Result<()> {
        crate::interrupt::check()?;
        self.note_unconfirmed(&order.setpoints, spec)?;
        rig.set(&order, self.run.definition())?;
        self.change_notes(|notes| {
            notes.applied = Some((order.setpoints, self.run.events().len()));
            notes.unconfirmed.clear();
        })
    }

    /// The setting that must go before `next`, if that is unknown or too far from where the rig may stand. It
    /// is the rig's last sure place, which is within reach whether the later settings arrived or not.
    pub(super) fn step_back(&self, next: Option<&Point>, spec: &RigSpec) -> Result<Option<Point>> {
        let (places, definition) = (self.places()?, self.run.definition());
        let Some(place) = places.last() else { return Ok(None) };
        let sure = definition.describe(place);
        let is_near = |doubt: &Point| places.iter().any(|it| definition.is_one_move(it, doubt));
        let (mut doubts, far): (Vec<_>, Vec<_>) =
            self.unconfirmed()?.into_iter().partition(is_near);
        if let Some(doubt) = far.last().map(|doubt| definition.describe(doubt)) {
            note!("warning: `max_move` counts from {sure}, but the rig may stand at {doubt}");
        }
        if matches!(spec.kind, Kind::Onboard(_)) && definition.limits_moves() {
            doubts.extend(self.left_by_board()?.filter(is_near));
        }
        let too_far = |point: Option<&Point>| {
            let reaches = |doubt| point.is_some_and(|point| definition.is_one_move(doubt, point));
            doubts.iter().find(|doubt| !reaches(doubt))
        };
        let Some(doubt) = too_far(next).map(|doubt| definition.describe(doubt)) else {
            return Ok(None);
        };
        let refusal = |cause: &str| {
            failed!(
                "the rig may stand at {doubt}, and `max_move` would have it go back to {sure}, but \
                 {cause}; set it by hand and `tell STUDY new`"
            )
        };
        if self.applied()?.is_none() && self.ended_badly(spec) {
            return Err(refusal("it failed or tripped there"));
        }
        let mut backs = places.iter().rev().filter(|place| self.run.offers(place).is_ok());
        let back = backs.find_map(|place| {
            let back = as_sent(&self.run, place, spec.grids(), &places).ok();
            back.filter(|back| too_far(Some(back)).is_none())
        });
        let back = back.ok_or_else(|| refusal("that is not allowed"))?;
        note!("the rig may stand at {doubt}, so it first goes back to {sure}");
        Ok(Some(back))
    }

    /// Whether the last probe on the rig failed or tripped.
    fn ended_badly(&self, spec: &RigSpec) -> bool {
        self.run.last_on_rig().is_some_and(|(probe, event, _)| {
            matches!(event, Event::Fail { .. })
                || probe.state == State::Failed
                || spec.tripped(&probe.values, self.run.definition()).is_some()
        })
    }

    /// A record that was begun anew or put back from a copy is shorter than the notes think, which would
    /// leave them newer than its next answers.
    pub(super) fn fit_notes_to_record(&self) -> Result<()> {
        // Notes that cannot be read stop only what needs them.
        let (length, Ok(notes)) = (self.run.events().len(), self.notes()) else { return Ok(()) };
        if notes.applied.iter().chain(&notes.unconfirmed).all(|(_, events)| *events <= length) {
            return Ok(());
        }
        if self.run.definition().limits_moves() {
            note!(
                "warning: the record is older than the rig's last setting, so `max_move` may miscount"
            );
        }
        self.change_notes(|notes| {
            if length == 0 {
                (notes.applied, notes.unconfirmed) = (None, Vec::new());
            }
            for (_, events) in notes.applied.iter_mut().chain(&mut notes.unconfirmed) {
                *events = length.min(*events);
            }
        })
    }

    /// A point that was noted after so many events, if it is of this study and after its last answer.
    fn news(&self, (point, events): (Point, usize)) -> Option<Point> {
        let is_recent = self.run.last_on_rig().is_none_or(|last| last.2 <= events);
        (is_recent && point.len() == self.run.definition().setpoints.len()).then_some(point)
    }
}
