//! Where the rig stands, by the record and the notes. `max_move` counts from there.

use super::Session;
use crate::error::Result;
use crate::record::{Answer, Event};
use crate::rig::RigSpec;
use crate::study::Point;

pub(super) struct Whereabouts {
    /// Where it stands: as it was last told, and as it read back. None if that is not known.
    pub places: Vec<Point>,
    /// Whether it was put there after its last probe, with nothing measured.
    pub is_applied: bool,
    /// How many events there were when it got there.
    pub since: usize,
    /// Where it may stand instead: mostly settings that were begun afterwards.
    pub unconfirmed: Vec<Point>,
}

impl Session {
    /// A rig that no person sets may never have got to a probe that failed, or that a person failed for it,
    /// so moves count from before that. Its own failure has to do where no earlier place is within reach.
    pub(super) fn whereabouts(&self, spec: &RigSpec) -> Result<Whereabouts> {
        let is_driven = spec.mark().is_some();
        let is_sure = |answer: &Answer| !(is_driven && answer.is_failure());
        let sure = self.whereabouts_since(self.run.answers().find(is_sure))?;
        let mut failures = self.run.answers().take_while(|answer| answer.count > sure.since);
        let own = failures.find(|answer| sure.places.is_empty() || answer.is_rig_s_failure());
        let Some(own) = own.filter(|own| !self.is_near(&sure.places, &own.probe.asked)) else {
            return Ok(sure);
        };
        let mut guess = self.whereabouts_since(Some(own))?;
        guess.unconfirmed.extend(sure.places.into_iter().next_back());
        Ok(guess)
    }

    /// Whether the rig stands elsewhere than at the newest probe with an answer, which a board cannot know.
    pub(super) fn is_elsewhere(&self, spec: &RigSpec) -> Result<bool> {
        let Whereabouts { is_applied, since, .. } = self.whereabouts(spec)?;
        let newest = self.run.answers().max_by_key(|answer| answer.probe.id);
        let is_at_another = newest.is_some_and(|newest| newest.count != since);
        Ok(is_applied || is_at_another || self.run.has_imported_since_rig())
    }

    fn whereabouts_since(&self, answer: Option<Answer>) -> Result<Whereabouts> {
        let (notes, since) = (self.notes()?, answer.as_ref().map_or(0, |answer| answer.count));
        let is_news = |(point, events): &(Point, usize)| {
            since <= *events && point.len() == self.run.definition().setpoints.len()
        };
        let applied = notes.applied.filter(is_news);
        let unconfirmed =
            notes.unconfirmed.into_iter().filter(is_news).map(|note| note.0).collect();
        let is_applied = applied.is_some();
        let (places, since) = match (applied, answer) {
            (Some((point, events)), _) => (vec![point], events),
            (_, Some(Answer { probe, event: Event::Tell { witness, .. }, .. }))
                if witness.rig.is_some() =>
            {
                (vec![probe.setpoints, probe.asked], since)
            }
            (_, answer) => (answer.map(|it| it.probe.setpoints).into_iter().collect(), since),
        };
        Ok(Whereabouts { places, is_applied, since, unconfirmed })
    }

    pub(super) fn is_near(&self, places: &[Point], point: &Point) -> bool {
        places.iter().any(|place| self.run.definition().is_one_move(place, point))
    }
}
