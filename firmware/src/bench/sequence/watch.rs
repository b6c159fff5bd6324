//! Watching the trips, beside whatever else goes on, for as long as the rig is live.

use core::task::Poll;

use super::round::{Round, list};
use super::{Phase, Scene, Sequence, Stop};
use crate::bench::Trouble;
use crate::bench::description::{Bench, Field, Item, Picks, Place, Stage};
use crate::bench::link::Party;
use crate::wire::Number;

/// The pause between two rounds, in which the probe has the links to itself.
const PAUSE_MILLISECONDS: u64 = 200;

#[derive(Clone, Copy)]
pub struct Watch {
    round: Round,
    due: u64,
}

impl Sequence<'_, '_> {
    /// Marks what the trips depend on: quantities, and the links that they are read on.
    pub(super) fn mark_watched(&mut self, bench: Bench) {
        self.quantities.iter_mut().for_each(|quantity| quantity.is_watched = false);
        self.links.iter_mut().for_each(|link| link.is_watched = false);
        let mut has_grown = true;
        while core::mem::take(&mut has_grown) {
            for (_, item) in bench.items() {
                let is_needed =
                    matches!(item, Item::Formula(at, _) if self.quantities[at].is_watched);
                let mut mark = |at: usize| {
                    has_grown |= !core::mem::replace(&mut self.quantities[at].is_watched, true)
                };
                match item {
                    Item::Trip(at, ..) => mark(at),
                    Item::Formula(_, formula) if is_needed => {
                        formula.with(|expression| expression.names().for_each(mark));
                    }
                    _ => {}
                }
            }
        }
        self.watches_input = bench
            .all()
            .any(|item| matches!(item, Item::Input(_, at, _) if self.quantities[at].is_watched));
        for (place, item) in bench.items() {
            if let (Item::Read(_, picks), Some(instrument)) = (item, bench.instrument(place)) {
                self.links[instrument.port].is_watched |= self.is_watched(picks, bench);
            }
        }
    }

    fn is_watched(&self, mut picks: Picks, bench: Bench) -> bool {
        picks.any(|(at, field, _)| match field {
            Field::All => list(bench).any(|at| self.quantities[at].is_watched),
            _ => self.quantities[at].is_watched,
        })
    }

    /// Whether the watch reads this line. A link that is being connected again is the probe's to see to.
    pub(super) fn watches(&self, picks: Picks, place: Place, bench: Bench) -> bool {
        let link = bench.instrument(place).and_then(|instrument| self.links.get(instrument.port));
        let is_connecting = matches!(
            self.phase,
            Phase::Checking | Phase::Opening { .. } | Phase::Commanding(Stage::Setup)
        );
        self.is_watched(picks, bench) && link.is_some_and(|link| link.is_set_up || !is_connecting)
    }

    pub(super) fn has_trips(&self) -> bool {
        self.watches_input || self.links.iter().any(|link| link.is_watched)
    }

    pub(super) fn begin_watch(&mut self, now: u64) {
        if self.has_trips() {
            self.watch
                .get_or_insert(Watch { round: Round::default(), due: now + PAUSE_MILLISECONDS });
        }
    }

    pub(super) fn keep_watch(&mut self, scene: &mut Scene) -> Result<(), Stop> {
        let now = scene.world.now;
        let Some(mut watch) = self.watch.filter(|watch| now >= watch.due) else { return Ok(()) };
        let outcome = loop {
            match self.read_next(Party::Watch, &mut watch.round, scene) {
                Poll::Ready(Ok(false)) => {}
                outcome => break outcome,
            }
        };
        let next = Watch { round: Round::default(), due: now + PAUSE_MILLISECONDS };
        self.watch = Some(if outcome.is_pending() { watch } else { next });
        if let Poll::Ready(Err(stop)) = outcome { Err(stop) } else { Ok(()) }
    }

    /// Holds the latest values against their trips.
    pub(super) fn check_trips(&self, scene: &mut Scene) -> Result<(), Stop> {
        let mut watched = self.quantities.iter().enumerate().filter(|(_, one)| one.is_watched);
        watched.try_for_each(|(at, quantity)| check_trip(at, quantity.latest, scene))
    }
}

pub fn check_trip(quantity: usize, value: f64, scene: &mut Scene) -> Result<(), Stop> {
    let bench = scene.bench;
    let passed = bench.items().find_map(|(_, item)| match item {
        Item::Trip(at, least, _) if at == quantity && value < least => Some(least),
        Item::Trip(at, _, most) if at == quantity && value > most => Some(most),
        _ => None,
    });
    let Some(trip) = passed.map(Number) else { return Ok(()) };
    let (name, value) = (bench.name(quantity), Number(value));
    Err(scene.stop(Trouble::Tripped, format_args!("{name} read {value}, past its trip of {trip}")))
}
