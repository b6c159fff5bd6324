//! The score of a candidate: what it may gain, times the chance that it is allowed to count.

use super::gain::{Front, Gain, Moments};
use super::{BLOCKS, Goals, Merit, Options, Surrogate, Training, caution};
use crate::gp::{Solution, Warp};
use crate::math::{Lanes, Random, lanes, max, sqrt};
use crate::memory::{Carver, Size, words_for};
use crate::{Error, SearchMode};

/// How much of a model's uncertainty a score counts.
#[derive(Clone, Copy, PartialEq)]
enum Doubt {
    Posterior,
    /// `EHVI_DEVIATION` of the posterior's.
    Reduced,
    /// The posterior's and the noise. A table's row is read once and keeps what it reads, so its
    /// scatter is a chance like any other.
    WithScatter,
}

pub struct Acquisition<'a> {
    pub surrogate: Surrogate<'a>,
    /// The rows around which to look for a better one.
    pub anchors: &'a [u16],
    gain: Gain,
    doubt: Doubt,
    front: Front<'a>,
    /// The mean and deviation of each goal at each block.
    moments: &'a mut [Moments],
}

/// The rounding error of a score is far below this share of it.
const BOUND_MARGIN: f32 = 1.001;

/// Under EHVI the posterior's deviation counts for this share. In fifty probes the whole of it
/// spends too many on the corners of the box; surprises look after what it leaves out.
const EHVI_DEVIATION: f32 = 0.6;
/// A bent posterior is matched by a normal one at its median and this many deviations above.
const MATCHED_AT: f32 = 3.0;

/// With one goal, the search looks around every row within this share of the range of the best.
const NEAR_BEST: f32 = 0.1;

const fn boxed_goals(objectives: usize) -> usize {
    if objectives <= 3 { objectives } else { 1 }
}

impl<'a> Acquisition<'a> {
    pub const fn words(size: Size) -> usize {
        let goals = boxed_goals(size.objectives);
        Training::words(size.probes, size.inputs())
            + words_for::<u16>(size.probes)
            + Front::words(size.probes, goals)
            + words_for::<Moments>(goals * BLOCKS)
            + Surrogate::words(size)
    }

    #[inline(never)]
    pub fn new(
        training: Training<'a>,
        options: &'a Options,
        random: &mut Random,
        warm: &mut [i16],
        mut carver: Carver<'a>,
        tick: &'a dyn Fn(),
    ) -> Result<Self, Error> {
        let (objectives, rows) = (training.record.objectives, training.inputs.rows);
        let anchors = carver.take(rows)?;
        let front = Front::reserve(rows, boxed_goals(objectives), &mut carver)?;
        let moments = carver.take(boxed_goals(objectives) * BLOCKS)?;
        let goals = if options.unifies(objectives) { Goals::Unified(random) } else { Goals::Each };
        Surrogate::fit(training, options, goals, warm, carver, tick)
            .map(|surrogate| Self::around(surrogate, anchors, front, moments, random))
    }

    #[inline(never)]
    fn around(
        mut surrogate: Surrogate<'a>,
        anchors: &'a mut [u16],
        mut front: Front<'a>,
        moments: &'a mut [Moments],
        random: &mut Random,
    ) -> Self {
        let (training, options) = (surrogate.training, surrogate.options);
        let mut count = Front::find_rows(&surrogate, anchors);
        let gain = Gain::choose(&mut surrogate, &mut front, &anchors[..count], random);
        if surrogate.goals == 1 && count > 0 {
            let least = surrogate.belief(0, anchors[0].into()) - NEAR_BEST;
            let near_best = surrogate.contenders().filter(|&row| surrogate.belief(0, row) >= least);
            count =
                anchors.iter_mut().zip(near_best).map(|(anchor, row)| *anchor = row as u16).count();
        }
        let doubt = match gain {
            Gain::Ehvi(_) if options.hedge && training.record.space.is_table() => {
                Doubt::WithScatter
            }
            Gain::Ehvi(_) if options.hedge => Doubt::Reduced,
            Gain::Improvement(_) if options.hedge && training.record.space.is_constrained() => {
                Doubt::Reduced
            }
            _ => Doubt::Posterior,
        };
        if doubt == Doubt::Reduced {
            surrogate.reinterpolate();
        }
        Self { surrogate, anchors: &anchors[..count], gain, doubt, front, moments }
    }

    /// Multiplies `scores` by the chance of a reading inside the limits.
    pub fn weigh_by_safety(&mut self, points: &[Lanes], scores: &mut [Lanes]) {
        caution::weigh(
            &mut self.surrogate,
            !matches!(self.gain, Gain::Feasibility),
            points,
            scores,
        );
    }

    /// What a score of 1 is worth in the user's units.
    pub fn unit(&self) -> f64 {
        let sizes = self.surrogate.scales[..self.surrogate.goals].iter().map(|scale| scale.size());
        if self.gain.is_amount() { sizes.product() } else { 1.0 }
    }

    /// Stores a goal's posterior at a block, as a normal distribution in unwarped units.
    fn predict(&mut self, goal: usize, index: usize, block: &[Lanes], exact: bool) {
        let (mean, deviation) = self.surrogate.posterior(goal, block, exact);
        let Solution { signal, noise, warp, .. } = self.surrogate.solutions[goal];
        let deviation = match self.doubt {
            Doubt::Posterior => deviation,
            Doubt::Reduced => lanes(|l| deviation[l] * EHVI_DEVIATION),
            Doubt::WithScatter => {
                lanes(|l| sqrt(deviation[l] * deviation[l] + signal * signal * noise))
            }
        };
        self.moments[index * self.surrogate.goals + goal] = if warp == Warp::NONE {
            Moments { mean, deviation }
        } else {
            // Gains come from the upper side, so that is where the two are made to agree.
            let centre = lanes(|l| warp.undo(mean[l]));
            let above = lanes(|l| warp.undo(mean[l] + MATCHED_AT * deviation[l]) - centre[l]);
            Moments { mean: centre, deviation: lanes(|l| max(above[l] / MATCHED_AT, 1e-9)) }
        };
    }

    /// The gain at a block from its stored moments. Unless `exact`, an upper bound on it.
    fn gain(&mut self, index: usize, block: &[Lanes], exact: bool) -> Lanes {
        let moments = &self.moments[index * self.surrogate.goals..][..self.surrogate.goals];
        self.gain.at(&mut self.surrogate, &self.front, moments, block, exact)
    }

    #[inline(never)]
    fn gains(&mut self, points: &[Lanes], floor: f32, scores: &mut [Lanes]) {
        let (goals, dimensions) = (self.surrogate.goals, self.surrogate.training.dimensions());
        let blocks = points.chunks_exact(dimensions).enumerate();
        if matches!(self.gain, Gain::Feasibility) {
            return scores.fill(lanes(|_| 1.0));
        }
        let mut live = [true; BLOCKS];
        // A bound costs a second pass over the kernel, which only a whole scan wins back.
        let scans = self.surrogate.options.search == SearchMode::Exhaustive && floor > 0.0;
        if scans && self.gain.has_bound() && self.surrogate.aim(0).is_none() {
            for (index, block) in blocks.clone() {
                (0..goals).for_each(|goal| self.predict(goal, index, block, false));
                live[index] = self
                    .gain(index, block, false)
                    .iter()
                    .any(|bound| bound * BOUND_MARGIN >= floor);
            }
        }
        if let Gain::Draw(_, seed) = self.gain {
            self.surrogate.prior_draw(seed, points, scores);
            for (index, block) in blocks.clone() {
                let ((mean, deviation), warp) =
                    (self.surrogate.posterior(0, block, false), self.surrogate.solutions[0].warp);
                self.moments[index] =
                    Moments { mean: lanes(|l| warp.undo(mean[l] + scores[index][l])), deviation };
            }
        } else {
            for goal in 0..goals {
                blocks
                    .clone()
                    .filter(|(index, _)| live[*index])
                    .for_each(|(index, block)| self.predict(goal, index, block, true));
            }
        }
        for ((index, block), scores) in blocks.zip(&mut *scores) {
            *scores = if live[index] { self.gain(index, block, true) } else { lanes(|_| 0.0) };
        }
    }
}

impl Merit for Acquisition<'_> {
    fn score(&mut self, points: &[Lanes], floor: f32, scores: &mut [Lanes]) {
        self.gains(points, floor, scores);
        self.weigh_by_safety(points, scores);
        caution::shun_pending(&self.surrogate.training, points, scores);
    }
}
