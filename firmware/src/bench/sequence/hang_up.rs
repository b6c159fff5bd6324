//! Whether a round of readings counts though an instrument's connection is found lost after it.

use core::task::{Poll, ready};

use super::{Scene, Sequence, Step, Stop};
use crate::bench::description::{Instrument, Item, Place, Stage};
use crate::bench::link::{Errand, Party, Request};

impl Sequence<'_, '_> {
    /// An instrument that has gone may have restarted, and dropped its setting before the readings.
    /// But some sockets always close, after an answer or when idle. A second loss in one probe shows that.
    pub(super) fn hear_out(
        &mut self,
        instrument: Instrument,
        place: Place,
        scene: &mut Scene,
    ) -> Step {
        let errand = Errand { party: Party::Probe, instrument, request: Request::Listen };
        let outcome = ready!(self.require(&errand, None, place, scene));
        let is_lost = matches!(outcome, Err(Stop::Lost(_)));
        let link = &mut self.links[instrument.port];
        link.always_hangs_up &= is_lost;
        // One that has not answered since it was set may never have got its setting.
        if !is_lost || !link.has_answered {
            return Poll::Ready(outcome);
        }
        if !self.is_needed(instrument, place, scene) {
            return Poll::Ready(Ok(()));
        }
        let link = &mut self.links[instrument.port];
        if scene.world.wiring.can_die_silently(instrument.port) {
            link.always_hangs_up |= core::mem::replace(&mut link.has_hung_up, true);
        }
        Poll::Ready(if link.always_hangs_up { Ok(()) } else { outcome })
    }

    /// Whether a reading of this round may depend on what became of it after its last answer.
    fn is_needed(&self, instrument: Instrument, start: Place, scene: &Scene) -> bool {
        let link = &self.links[instrument.port];
        let Some(read_at) = link.read_at() else { return link.is_live };
        let is_setting = |(place, item): (Place, Item)| {
            place.is_of(start) && matches!(item, Item::Do(Stage::Set, _))
        };
        self.links.iter().any(|other| other.read_at() > Some(read_at))
            && scene.bench.items().any(is_setting)
    }
}
