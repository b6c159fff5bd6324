//! Whether a round of readings counts though an instrument's connection is found lost after it.

use core::task::{Poll, ready};

use super::{Scene, Sequence, Step, Stop};
use crate::bench::description::{Instrument, Item, Place, Stage};
use crate::bench::link::{Errand, Party, Request};

impl Sequence<'_, '_> {
    /// An instrument that has gone may have restarted, and dropped its setting before the readings.
    /// But some sockets always close, after an answer or when idle. A second loss in a row shows that.
    pub(super) fn hear_out(
        &mut self,
        instrument: Instrument,
        place: Place,
        scene: &mut Scene,
    ) -> Step {
        let errand = Errand { party: Party::Probe, instrument, request: Request::Listen };
        let outcome = ready!(self.require(&errand, None, place, scene));
        let (port, is_lost) = (instrument.port, matches!(outcome, Err(Stop::Lost(_))));
        self.links[port].has_hung_up &= is_lost;
        // One that has not answered since it was set may never have got its setting.
        let is_excused = is_lost
            && self.links[port].has_answered
            && (self.was_not_needed(instrument, place, scene)
                || scene.world.wiring.can_die_silently(port)
                    && core::mem::replace(&mut self.links[port].has_hung_up, true));
        Poll::Ready(if is_excused { Ok(()) } else { outcome })
    }

    /// Whether no reading of this round depends on what became of it after its last answer.
    fn was_not_needed(&self, instrument: Instrument, start: Place, scene: &Scene) -> bool {
        let link = &self.links[instrument.port];
        let Some(read_at) = link.read_at() else { return !link.is_live };
        let is_setting = |(place, item): (Place, Item)| {
            place.is_of(start) && matches!(item, Item::Do(Stage::Set, _))
        };
        self.links.iter().all(|other| other.read_at() <= Some(read_at))
            || !scene.bench.items().any(is_setting)
    }
}
