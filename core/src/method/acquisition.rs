//! The score of a candidate: what it may gain, times the chance that it is allowed to count.

use super::cliffs::Cliffs;
use super::gain::{Front, Gain, Moments, Turn, flank};
use super::lens::Lens;
use super::{BLOCKS, Goals, Merit, Method, Options, Surrogate, Survey, Training, caution};
use crate::math::{Lanes, Random, lanes};
use crate::memory::{Carver, Size, words_for};
use crate::{Error, SearchMode};

pub struct Acquisition<'a> {
    pub surrogate: Surrogate<'a>,
    /// The rows around which to look for a better one.
    pub anchors: &'a [u16],
    /// Room for those, until they are chosen.
    rows: &'a mut [u16],
    gain: Gain<'a>,
    lens: Lens,
    front: Front<'a>,
    /// The mean and deviation of each goal at each block.
    moments: &'a mut [Moments],
}

/// The rounding error of a score is far below this share of it.
const BOUND_MARGIN: f32 = 1.001;

/// With one goal, the search looks around every row within this share of the range of the best.
const NEAR_BEST: f32 = 0.1;

/// Rays have their own room. So has one model that stands for so many objectives, in that of the others.
const fn boxed_goals(goals: usize) -> usize {
    if goals <= 3 { goals } else { 0 }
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

    /// It scores nothing until it is [fitted](Self::fit).
    #[inline(never)]
    pub fn reserve(
        training: Training<'a>,
        options: &'a Options,
        mut carver: Carver<'a>,
    ) -> Result<Self, Error> {
        let (objectives, rows) = (training.record.objectives, training.inputs.rows);
        let unifies = options.unifies(objectives);
        let boxed = boxed_goals(if unifies { 1 } else { objectives });
        Ok(Self {
            anchors: &[],
            gain: Gain::Feasibility,
            lens: Lens::PLAIN,
            rows: carver.take(rows)?,
            front: Front::reserve(rows, boxed, &mut carver)?,
            moments: carver.take(boxed * BLOCKS)?,
            surrogate: Surrogate::reserve(training, options, unifies, carver)?,
        })
    }

    /// With a `survey` to take, the margin is the narrow one whatever the turn.
    pub fn fit(&mut self, random: &mut Random, warm: &mut [i16], survey: Option<&mut Survey>) {
        let surrogate = &mut self.surrogate;
        let goals = match surrogate.unified {
            true => Goals::Unified(random),
            false => Goals::Each(&Cliffs::of(&surrogate.training, surrogate.options)),
        };
        surrogate.fit(goals, warm);
        let mut turn = Turn::after(surrogate.training.record.count());
        if let Some(survey) = survey.filter(|_| crate::EXPERIMENTS) {
            let count = Front::find_rows(surrogate, self.rows);
            survey.take(surrogate, self.rows, count);
            turn = Turn::Narrow;
        }
        self.aim(turn, random);
    }

    /// Chooses the gain, the lens and the anchors.
    #[inline(never)]
    fn aim(&mut self, turn: Turn, random: &mut Random) {
        let (surrogate, anchors) = (&mut self.surrogate, core::mem::take(&mut self.rows));
        let (record, options) = (surrogate.training.record, surrogate.options);
        let mut count = Front::find_rows(surrogate, anchors);
        let may_bend = options.hedges() && turn == Turn::Wide && (2..=3).contains(&surrogate.goals);
        if may_bend && self.lens.bend(surrogate, count) {
            // Rounding may have made beliefs equal.
            count = Front::find_rows(surrogate, anchors);
        }
        self.gain = Gain::choose(
            surrogate,
            (&mut self.front, &mut self.lens),
            (&anchors[..count], turn),
            random,
        );
        if surrogate.goals == 1 && count > 0 {
            let least = surrogate.belief(0, anchors[0].into()) - NEAR_BEST;
            let near_best = surrogate.contenders().filter(|&row| surrogate.belief(0, row) >= least);
            count =
                anchors.iter_mut().zip(near_best).map(|(anchor, row)| *anchor = row as u16).count();
        }
        self.anchors = &anchors[..count];
        match self.gain {
            _ if !options.hedges() => return,
            // No rank is better than the first, but a smooth model overshoots at the edge of that level.
            // Left to it, the search would crowd there instead of spreading along the front.
            Gain::Improvement(first) if options.method == Method::Nds && record.is_all_learnt() => {
                (self.lens.most, self.gain) = (first, Gain::Spreading(first))
            }
            // A region that constraints leave has even more corners than the box.
            Gain::Improvement(_) if record.space.is_constrained() => {
                self.lens.hedge(surrogate, turn)
            }
            _ if surrogate.goals > 1 => self.lens.hedge(surrogate, turn),
            _ => return,
        }
        if !self.lens.with_scatter {
            surrogate.reinterpolate();
        }
    }

    /// Turns from the front to its flanks, if it is their turn. Their merit is no gain, so only a suggestion asks for it.
    pub fn flank_if_due(&mut self, warm: &[i16]) {
        if matches!(self.gain, Gain::Ehvi(..)) && flank::is_due(&self.surrogate, warm) {
            self.gain = Gain::Flank;
        }
    }

    /// Whether the best candidate is likely to lie on a narrow ridge, along a limit.
    pub fn is_ridged(&self) -> bool {
        !self.surrogate.training.record.limits().is_empty()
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

    /// Stores a goal's posterior at a block.
    fn predict(&mut self, goal: usize, index: usize, block: &[Lanes], exact: bool) {
        let moments = self.lens.moments(&mut self.surrogate, goal, block, exact);
        match self.moments.get_mut(index * self.surrogate.goals + goal) {
            Some(place) => *place = moments,
            None => self.gain.hope((index, goal), &moments, self.surrogate.aim(goal)),
        }
    }

    /// The gain at a block from its stored moments. Unless `exact`, an upper bound on it.
    fn gain(&mut self, index: usize, block: &[Lanes], exact: bool) -> Lanes {
        self.surrogate.training.record.tick();
        let moments = &self.moments[index * self.surrogate.goals..][..self.surrogate.goals];
        self.gain.at(&mut self.surrogate, &self.front, moments, block, exact)
    }

    #[inline(never)]
    fn gains(&mut self, points: &[Lanes], floor: f32, scores: &mut [Lanes]) {
        let (goals, dimensions) = (self.surrogate.goals, self.surrogate.training.dimensions());
        let blocks = points.chunks_exact(dimensions).enumerate();
        if matches!(self.gain, Gain::Feasibility) {
            return scores.fill(lanes(|_| 1.0));
        } else if matches!(self.gain, Gain::Flank) {
            for ((_, block), scores) in blocks.zip(scores) {
                *scores = flank::merit(self.surrogate.training.inputs, self.anchors, block);
            }
            return;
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
        if let Gain::Rays(rays, _) = &self.gain {
            return rays.gains(scores);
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
