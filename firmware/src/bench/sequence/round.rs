//! Reading: one reply, a round of them all, and the mean of several rounds.

use core::fmt::{self, Display};
use core::task::{Poll, ready};

use super::{Look, Phase, Scene, Sequence, Step};
use crate::bench::Trouble;
use crate::bench::description::{Bench, Field, Item, Picks, Place, Protocol, Source};
use crate::bench::link::{Errand, Party, Request, Snag};
use crate::bench::text::{OVERLOAD, numbers};

/// A round is taken again at most so often because of a line that came afterwards.
const MOST_REPEATS: u8 = 3;
/// A measurement that takes longer is followed by another look at the setpoints.
const BRIEF_MILLISECONDS: u64 = 5000;

/// A pass over the lines of a bench.
#[derive(Clone, Copy, Default)]
pub struct Round {
    pub place: Place,
    /// How many numbers have gone into the list.
    listed: usize,
    /// Whether a setpoint is not there yet.
    pub falls_short: bool,
}

impl Sequence<'_, '_> {
    pub(super) fn begin_sampling(&mut self, now: u64) {
        (self.taken, self.repeats) = (0, 0);
        self.begin_round(now);
    }

    fn begin_round(&mut self, from: u64) {
        self.links.iter_mut().for_each(|link| link.begin_round());
        self.enter(if self.job.samples == 0 {
            Phase::Listening
        } else {
            Phase::Sampling { next: from }
        });
    }

    pub(super) fn sample(&mut self, scene: &mut Scene) -> Step {
        if self.round.place == Place::default() {
            let (taken, samples) = (self.taken + 1, self.job.samples);
            scene.wait_for(format_args!("reading {taken} of {samples}"));
        }
        let mut round = self.round;
        let is_over = self.read_next(Party::Probe, &mut round, scene);
        self.round = round;
        if ready!(is_over)? {
            self.enter(Phase::Listening);
        }
        Poll::Ready(Ok(()))
    }

    /// Hears each instrument out, and then lets the round count.
    pub(super) fn listen(&mut self, scene: &mut Scene) -> Step {
        if let Some((item, place, next)) = scene.bench.at(self.round.place) {
            if let Item::Instrument(instrument) = item {
                ready!(self.hear_out(instrument, place, scene))?;
            }
            self.round.place = next;
            return Poll::Ready(Ok(()));
        }
        let suspect = scene.bench.instruments().find(|(_, one)| self.links[one.port].is_suspect);
        if let Some((place, _)) = suspect {
            self.repeats += 1;
            if self.repeats > MOST_REPEATS {
                let words = self.last_words(place, scene.bench);
                let cause = format_args!("{words}, but it sends more lines than it is asked for");
                return Poll::Ready(Err(scene.stop(Trouble::Unreadable, cause)));
            }
            scene.world.log(format_args!("a line too many has come, so all is read again"));
            self.begin_round(scene.world.now);
            return Poll::Ready(Ok(()));
        }
        (self.taken, self.repeats) = (self.taken + 1, 0);
        for quantity in &mut *self.quantities {
            // A running mean, which is exact for a steady reading.
            let so_far = if self.taken == 1 { quantity.latest } else { quantity.mean };
            quantity.mean = so_far + (quantity.latest - so_far) / f64::from(self.taken);
        }
        let now = scene.world.now;
        if self.taken < self.job.samples {
            self.begin_round(now + u64::from(self.job.interval));
        } else if self.job.samples > 0 && now > self.measuring_since + BRIEF_MILLISECONDS {
            self.enter(Phase::reaching(now, Look::AfterMeasuring));
        } else {
            self.end_measuring(scene.bench);
        }
        Poll::Ready(Ok(()))
    }

    pub(super) fn end_measuring(&mut self, bench: Bench) {
        self.quantities.iter_mut().for_each(|quantity| quantity.latest = quantity.mean);
        self.compute(bench);
        self.quantities.iter_mut().for_each(|quantity| quantity.mean = quantity.latest);
        self.enter(Phase::Holding);
    }

    /// Takes the round's next reading; the watch takes only those that it needs. Gives whether the
    /// round is over.
    pub(super) fn read_next(
        &mut self,
        party: Party,
        round: &mut Round,
        scene: &mut Scene,
    ) -> Step<bool> {
        let Some((item, place, next)) = scene.bench.at(round.place) else {
            let expected = list(scene.bench).count();
            if party == Party::Probe && round.listed != expected {
                let (got, words) = (round.listed, self.last_words(round.place, scene.bench));
                let cause = format_args!("expected {expected} values, but got {got}: {words}");
                return Poll::Ready(Err(scene.stop(Trouble::Unreadable, cause)));
            }
            self.compute(scene.bench);
            self.check_trips(scene)?;
            return Poll::Ready(Ok(true));
        };
        if let Item::Input(input, at, scale) = item
            && (party == Party::Probe || self.quantities[at].is_watched)
        {
            self.sense(input, at, scale, scene)?;
        } else if let Item::Read(source, picks) = item
            && (party == Party::Probe || self.watches(picks.clone(), place, scene.bench))
        {
            ready!(self.read(party, source, picks, place, &mut round.listed, scene))?;
        }
        round.place = next;
        Poll::Ready(Ok(false))
    }

    /// Asks for one reply, and gives its numbers to their quantities.
    pub(super) fn read(
        &mut self,
        party: Party,
        source: Source,
        picks: Picks,
        place: Place,
        listed: &mut usize,
        scene: &mut Scene,
    ) -> Step {
        let Some(instrument) = scene.bench.instrument(place) else { return Poll::Ready(Ok(())) };
        let request = match source {
            Source::Query(text) => Request::Query(text, picks.clone()),
            Source::Register(register) => Request::Read(register),
        };
        let (errand, owner) = (Errand { party, instrument, request }, Some(picks.owner()));
        let outcome = self.require(&errand, owner, place, scene)?;
        let link = &self.links[instrument.port];
        let reply = match outcome {
            Poll::Ready(()) => Some(link.reply()),
            Poll::Pending => link.likely_reply(&errand, scene.world.now),
        };
        let Some(reply) = reply else { return Poll::Pending };
        let (bench, mut count, mut is_overloaded) = (scene.bench, *listed, false);
        for (own, field, scale) in picks {
            for number in taken(reply, source, instrument.protocol, field) {
                count += usize::from(field == Field::All);
                let at = if field == Field::All { list(bench).nth(count - 1) } else { Some(own) };
                let Some(at) = at else { continue };
                if self.quantities[at].is_watched {
                    super::watch::check_trip(at, number * scale, scene)?;
                }
                is_overloaded |= number.is_nan() || number.abs() >= OVERLOAD;
                if outcome.is_ready() {
                    self.quantities[at].latest = number * scale;
                }
            }
        }
        ready!(outcome);
        *listed = count;
        Poll::Ready(match is_overloaded {
            true => Err(self.blame(Snag::Overload, Trouble::Failed, &errand, owner, place, scene)),
            false => Ok(()),
        })
    }

    /// Works out each formula from the latest values.
    fn compute(&mut self, bench: Bench) {
        for (_, item) in bench.items() {
            if let Item::Formula(at, formula) = item {
                self.quantities[at].latest = formula.evaluate(&|at| self.quantities[at].latest);
            }
        }
    }

    /// The last request to the instrument at `place`, and its reply.
    pub(super) fn last_words(&self, place: Place, bench: Bench) -> impl Display {
        fmt::from_fn(move |f| {
            let Some(instrument) = bench.instrument(place) else { return Ok(()) };
            let link = self.links.get(instrument.port);
            link.map_or(Ok(()), |link| link.last_words(&instrument).fmt(f))
        })
    }
}

/// The numbers that a field means.
fn taken(
    reply: &[u8],
    source: Source,
    protocol: Protocol,
    field: Field,
) -> impl Iterator<Item = f64> {
    let (register, line) = match (source, protocol) {
        (Source::Register(register), Protocol::Modbus { over_tcp, .. }) => {
            (Some(register.value(reply, over_tcp).unwrap_or(f64::NAN)), &[][..])
        }
        _ => (None, reply),
    };
    let (skipped, count) = match field {
        Field::Only => (0, 1),
        Field::Nth(field) => (field - 1, 1),
        Field::All => (0, usize::MAX),
    };
    register.into_iter().chain(numbers(line).map(|found| found.value).skip(skipped).take(count))
}

/// The quantities that replies read by `ALL` fill.
pub fn list(bench: Bench) -> impl Iterator<Item = usize> {
    let mut fields = bench.items().find_map(|(_, item)| match item {
        Item::List(fields) => Some(fields),
        _ => None,
    });
    core::iter::from_fn(move || fields.as_mut()?.whole().ok())
}
