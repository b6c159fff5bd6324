//! Candidates wait in a batch, are scored together, and compete in the order of their making.

use super::Search;
use crate::Error;
use crate::math::{LANES, Lanes, lanes};
use crate::memory::{Carver, words_for};
use crate::method::{BLOCKS, Merit};

const SIZE: usize = BLOCKS * LANES;
pub const LEADERS: usize = 3;
/// The score of a leader's place while nobody holds it.
const VACANT: f32 = -1.0;

/// Whose place a candidate competes for.
#[derive(Clone, Copy, PartialEq)]
pub enum Rival {
    /// That of the weakest leader.
    Weakest,
    /// That of the best.
    Best,
    /// That of the leader that it was derived from.
    Leader(u8),
}

pub struct Batch<'a> {
    codes: &'a mut [u32],
    points: &'a mut [Lanes],
    scores: &'a mut [Lanes],
    rivals: [Rival; SIZE],
    count: usize,
}

impl<'a> Batch<'a> {
    pub const fn words(setpoints: usize) -> usize {
        words_for::<u32>(SIZE * setpoints)
            + words_for::<Lanes>(BLOCKS * setpoints)
            + words_for::<Lanes>(BLOCKS)
    }

    pub fn new(dimensions: usize, carver: &mut Carver<'a>) -> Result<Self, Error> {
        let (codes, points) = (carver.take(SIZE * dimensions)?, carver.take(BLOCKS * dimensions)?);
        points.fill(lanes(|_| 0.0));
        Ok(Self {
            codes,
            points,
            scores: carver.take(BLOCKS)?,
            rivals: [Rival::Weakest; SIZE],
            count: 0,
        })
    }
}

/// The best few candidates so far.
pub struct Leaders<'a> {
    codes: &'a mut [u32],
    /// Where each leader stood when a round of the local search began.
    origins: &'a mut [u32],
    pub scores: [f32; LEADERS],
}

impl<'a> Leaders<'a> {
    pub const fn words(setpoints: usize) -> usize {
        2 * words_for::<u32>(LEADERS * setpoints)
    }

    pub fn new(dimensions: usize, carver: &mut Carver<'a>) -> Result<Self, Error> {
        let (codes, origins) =
            (carver.take(LEADERS * dimensions)?, carver.take(LEADERS * dimensions)?);
        Ok(Self { codes, origins, scores: [VACANT; LEADERS] })
    }

    pub fn clear(&mut self) {
        self.scores = [VACANT; LEADERS];
    }

    pub fn is_held(&self, leader: usize) -> bool {
        self.scores[leader] > VACANT
    }

    pub fn best(&self) -> usize {
        (1..LEADERS).fold(
            0,
            |best, leader| if self.scores[leader] > self.scores[best] { leader } else { best },
        )
    }

    fn weakest(&self) -> usize {
        (1..LEADERS).fold(0, |weakest, leader| {
            if self.scores[leader] < self.scores[weakest] { leader } else { weakest }
        })
    }

    fn span(&self, leader: usize) -> core::ops::Range<usize> {
        let dimensions = self.codes.len() / LEADERS;
        leader * dimensions..(leader + 1) * dimensions
    }

    pub fn code(&self, leader: usize) -> &[u32] {
        &self.codes[self.span(leader)]
    }

    pub fn begin_round(&mut self) {
        self.origins.copy_from_slice(self.codes);
    }

    pub fn origin(&self, leader: usize) -> &[u32] {
        &self.origins[self.span(leader)]
    }
}

impl Search<'_> {
    #[inline]
    pub(super) fn offer(&mut self, merit: &mut dyn Merit, rival: Rival) {
        if !(self.window.contains(&self.space, self.draft) && self.space.allows(self.draft)) {
            return self.record.tick();
        }
        let (dimensions, place) = (self.draft.len(), self.batch.count);
        for axis in 0..dimensions {
            self.batch.codes[place * dimensions + axis] = self.draft[axis];
            self.batch.points[place / LANES * dimensions + axis][place % LANES] =
                self.space.unit(self.draft, axis);
        }
        self.batch.rivals[place] = rival;
        self.batch.count += 1;
        if self.batch.count == SIZE {
            self.flush(merit);
        }
    }

    /// Scores what waits. The outcome does not depend on when this is called.
    #[inline(never)]
    pub(super) fn flush(&mut self, merit: &mut dyn Merit) {
        let (count, dimensions) = (core::mem::take(&mut self.batch.count), self.draft.len());
        if count == 0 {
            return;
        }
        let (blocks, leaders) = (count.div_ceil(LANES), &mut self.leaders);
        let only_best = self.batch.rivals[..count].iter().all(|&rival| rival == Rival::Best);
        let floor = if only_best { leaders.scores[leaders.best()] } else { 0.0 };
        merit.score(
            &self.batch.points[..blocks * dimensions],
            floor,
            &mut self.batch.scores[..blocks],
        );
        self.record.tick();
        let entries =
            self.batch.codes.chunks_exact(dimensions).zip(self.batch.scores.as_flattened());
        for ((code, &score), &rival) in entries.zip(&self.batch.rivals).take(count) {
            // NaN counts as 0, so that some candidate always wins.
            let score = crate::math::max(score, 0.0);
            if only_best && score <= floor {
                continue;
            }
            let place = match rival {
                Rival::Weakest => leaders.weakest(),
                Rival::Best => leaders.best(),
                Rival::Leader(leader) => leader.into(),
            };
            let leads_already = || {
                (0..LEADERS).any(|leader| leaders.is_held(leader) && leaders.code(leader) == code)
            };
            let is_spent = || {
                !self.repeats && self.space.with_values(code, |point| self.record.is_probed(point))
            };
            if score > leaders.scores[place] && !leads_already() && !is_spent() {
                let span = leaders.span(place);
                leaders.codes[span].copy_from_slice(code);
                leaders.scores[place] = score;
            }
        }
    }
}
