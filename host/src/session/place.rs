//! Settings that may not have reached the rig: noting them, and the way back from them.

use super::Session;
use super::setting::as_sent;
use super::whereabouts::Whereabouts;
use crate::error::Result;
use crate::record::{Event, State};
use crate::rig::{Kind, Order, Rig, RigSpec};
use crate::study::Point;

impl Session {
    /// A board does not say whether it has begun a probe: the first that is pending, or one retracted since
    /// so many events.
    fn left_by_board(&self, since: usize) -> impl Iterator<Item = Point> {
        let retracted = self.run.events().iter().skip(since).filter_map(|event| match event {
            Event::Retract { id, .. } => Some(*id),
            _ => None,
        });
        let probes = retracted.chain(self.run.pending().next()).flat_map(|id| self.run.probe(id));
        probes.filter(|probe| !probe.is_answered()).map(|probe| probe.asked)
    }

    /// For a setting that is about to be sent.
    pub(super) fn note_unconfirmed(&self, point: &Point, spec: &RigSpec) -> Result<()> {
        if spec.mark().is_none() || !self.run.definition().limits_moves() {
            return Ok(());
        }
        let (mut all, events) = (self.whereabouts(spec)?.unconfirmed, self.run.events().len());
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
        let Whereabouts { places, is_applied, since, unconfirmed } = self.whereabouts(spec)?;
        let definition = self.run.definition();
        let Some(place) = places.last() else { return Ok(None) };
        let sure = definition.describe(place);
        let is_near = |doubt: &Point| self.is_near(&places, doubt);
        // What this tool has sent is among the unconfirmed, as it was rounded. And a probe that a board
        // has yet to suggest will allow for the failures.
        let is_onboard = matches!(spec.kind, Kind::Onboard(_));
        let failed = self.run.answers().take_while(|answer| answer.count > since);
        let failed = failed.filter(|it| next.is_some() && (is_onboard || !it.is_rig_s_failure()));
        let failed = failed.map(|it| it.probe.asked);
        let (mut doubts, far): (Vec<_>, Vec<_>) = failed.chain(unconfirmed).partition(is_near);
        if let Some(doubt) = far.last().map(|doubt| definition.describe(doubt)) {
            note!("warning: `max_move` counts from {sure}, but the rig may stand at {doubt}");
        }
        if is_onboard && definition.limits_moves() {
            doubts.extend(self.left_by_board(since).filter(is_near));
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
        if !is_applied && self.ended_badly(since, spec) {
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

    /// Whether the probe that was answered with so many events failed or tripped.
    fn ended_badly(&self, events: usize, spec: &RigSpec) -> bool {
        self.run.answers().find(|answer| answer.count == events).is_some_and(|answer| {
            answer.is_failure()
                || answer.probe.state == State::Failed
                || spec.tripped(&answer.probe.values, self.run.definition()).is_some()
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
}
