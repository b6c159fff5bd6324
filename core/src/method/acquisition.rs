//! The score of a candidate: what it may gain, times the chance that it is allowed to count.

use super::caution;
use super::front::Front;
use super::surprise::{self, Surprise};
use super::{BLOCKS, Goals, Merit, Method, Options, Score, Surrogate, Training};
use crate::gp::{Solution, Warp};
use crate::math::{Lanes, Random, lanes, max, normal, sqrt};
use crate::memory::{Carver, Shape, words_for};
use crate::{Error, SearchMode};

#[derive(Clone, Copy, PartialEq)]
enum Gain {
    /// Nothing lies inside the limits yet, so any probe that does is a gain.
    Feasibility,
    Improvement,
    Probability,
    Draw(u64),
    Ehvi,
    Hvpi,
}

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
    incumbent: f32,
    doubt: Doubt,
    surprise: Surprise,
    front: Front<'a>,
    /// The mean and deviation of each goal at each block.
    moments: &'a mut [[Lanes; 2]],
}

/// The rounding error of a score is far below this share of it.
const BOUND_MARGIN: f32 = 1.001;

/// Under EHVI the posterior's deviation counts for this share. In fifty probes the whole of it
/// spends too many on the corners of the box; surprises look after what it leaves out.
const EHVI_DEVIATION: f32 = 0.6;
/// A bent posterior is matched by a normal one at its median and this many deviations above.
const MATCHED_AT: f32 = 3.0;

const fn boxed_goals(objectives: usize) -> usize {
    if objectives <= 3 { objectives } else { 1 }
}

impl<'a> Acquisition<'a> {
    pub const fn words(shape: Shape) -> usize {
        let goals = boxed_goals(shape.objectives);
        Training::words(shape.probes, shape.setpoints)
            + words_for::<u16>(shape.probes)
            + Front::words(shape.probes, goals)
            + words_for::<[Lanes; 2]>(goals * BLOCKS)
            + Surrogate::words(shape)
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
        moments: &'a mut [[Lanes; 2]],
        random: &mut Random,
    ) -> Self {
        let (training, options) = (surrogate.training, surrogate.options);
        let mut count = Front::find_rows(&surrogate, anchors);
        let incumbent =
            anchors[..count].first().map_or(0.0, |&row| surrogate.belief(0, row.into()));
        if surrogate.goals == 1 {
            let near_best =
                training.contenders().filter(|&row| surrogate.belief(0, row) >= incumbent - 0.1);
            count =
                anchors.iter_mut().zip(near_best).map(|(anchor, row)| *anchor = row as u16).count();
        }
        let gain = match (surrogate.goals, options.score) {
            _ if !(0..training.measured).any(|row| training.is_feasible(row)) => Gain::Feasibility,
            // Where all readings are equal, only expected improvement prefers the unknown.
            (1, _) if surrogate.scales[0].is_constant() => Gain::Improvement,
            (1, Score::Ei) => Gain::Improvement,
            (1, Score::Pi) => Gain::Probability,
            (1, Score::Ts) => Gain::Draw(surrogate.begin_draw(random)),
            _ => {
                front.build(&mut surrogate, &anchors[..count]);
                if options.method == Method::Hvpi { Gain::Hvpi } else { Gain::Ehvi }
            }
        };
        let (mut surprise, mut doubt) = (Surprise::NONE, Doubt::Posterior);
        if gain == Gain::Ehvi && options.hedge {
            surprise = Surprise::beyond(&front, surrogate.goals);
            doubt =
                if training.record.space.is_table() { Doubt::WithScatter } else { Doubt::Reduced };
        }
        if doubt == Doubt::Reduced {
            surrogate.reinterpolate();
        }
        Self {
            surrogate,
            anchors: &anchors[..count],
            gain,
            incumbent,
            doubt,
            surprise,
            front,
            moments,
        }
    }

    /// Multiplies `scores` by the chance of a reading inside the limits.
    pub fn weigh_by_safety(&mut self, points: &[Lanes], scores: &mut [Lanes]) {
        caution::weigh(&mut self.surrogate, self.gain != Gain::Feasibility, points, scores);
    }

    /// What a score of 1 is worth in the user's units.
    pub fn unit(&self) -> f64 {
        match self.gain {
            Gain::Improvement | Gain::Ehvi | Gain::Hvpi => self.surrogate.scales
                [..self.surrogate.goals]
                .iter()
                .map(|scale| scale.size())
                .product(),
            _ => 1.0,
        }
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
            [mean, deviation]
        } else {
            // Gains come from the upper side, so that is where the two are made to agree.
            let centre = lanes(|l| warp.undo(mean[l]));
            [
                centre,
                lanes(|l| {
                    max(
                        (warp.undo(mean[l] + MATCHED_AT * deviation[l]) - centre[l]) / MATCHED_AT,
                        1e-9,
                    )
                }),
            ]
        };
    }

    /// The gain at a block from its stored moments. Unless `exact`, an upper bound on it.
    fn gain(&mut self, index: usize, block: &[Lanes], exact: bool) -> Lanes {
        let moments = &self.moments[index * self.surrogate.goals..][..self.surrogate.goals];
        let ([mean, deviation], table) = (&moments[0], &mut *self.surrogate.spare);
        let mut inverse = [lanes(|_| 0.0); 3];
        inverse
            .iter_mut()
            .zip(moments)
            .for_each(|(inverse, [_, deviation])| *inverse = lanes(|l| 1.0 / deviation[l]));
        let z = |goal: usize, t: f32, l: usize| (moments[goal][0][l] - t) * inverse[goal][l];
        match self.gain {
            Gain::Feasibility => lanes(|_| 1.0),
            Gain::Improvement => lanes(|l| deviation[l] * normal::excess(z(0, self.incumbent, l))),
            Gain::Probability => lanes(|l| normal::cdf(z(0, self.incumbent, l))),
            Gain::Draw(_) => lanes(|l| positive(20.0 * (mean[l] - self.incumbent))),
            Gain::Ehvi => {
                let anywhere = surprise::chance(self.surrogate.training.inputs, block);
                let mut chance = [anywhere; 3];
                for (chance, [_, deviation]) in chance.iter_mut().zip(moments) {
                    *chance = lanes(|l| anywhere[l] * surprise::doubt(deviation[l]));
                }
                self.front.integrate(table, |goal, t| {
                    let surprise = self.surprise.excess(goal, t);
                    lanes(|l| {
                        moments[goal][1][l] * normal::excess(z(goal, t, l))
                            + chance[goal][l] * surprise
                    })
                })
            }
            Gain::Hvpi => {
                let volume = self
                    .front
                    .integrate(table, |goal, t| lanes(|l| max(moments[goal][0][l] - t, 0.0)));
                if !exact {
                    return volume;
                }
                let chance =
                    self.front.integrate(table, |goal, t| lanes(|l| normal::cdf(z(goal, t, l))));
                lanes(|l| volume[l] * chance[l])
            }
        }
    }

    #[inline(never)]
    fn gains(&mut self, points: &[Lanes], floor: f32, scores: &mut [Lanes]) {
        let (goals, dimensions) = (self.surrogate.goals, self.surrogate.training.dimensions());
        let blocks = points.chunks_exact(dimensions).enumerate();
        let mut live = [self.gain != Gain::Feasibility; BLOCKS];
        // A bound costs a second pass over the kernel, which only a whole scan wins back.
        let scans = self.surrogate.options.search == SearchMode::Exhaustive && floor > 0.0;
        if scans && matches!(self.gain, Gain::Improvement | Gain::Hvpi) {
            for (index, block) in blocks.clone() {
                (0..goals).for_each(|goal| self.predict(goal, index, block, false));
                live[index] = self
                    .gain(index, block, false)
                    .iter()
                    .any(|bound| bound * BOUND_MARGIN >= floor);
            }
        }
        if let Gain::Draw(seed) = self.gain {
            self.surrogate.prior_draw(seed, points, scores);
            for (index, block) in blocks.clone() {
                let ((mean, deviation), warp) =
                    (self.surrogate.posterior(0, block, false), self.surrogate.solutions[0].warp);
                self.moments[index] = [lanes(|l| warp.undo(mean[l] + scores[index][l])), deviation];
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
            *scores = if live[index] || self.gain == Gain::Feasibility {
                self.gain(index, block, true)
            } else {
                lanes(|_| 0.0)
            };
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

/// Rises with x and stays above 0, so that a draw can be multiplied by a probability.
fn positive(x: f32) -> f32 {
    let sum = sqrt(x * x + 1.0) + x.abs();
    if x > 0.0 { sum } else { 1.0 / sum }
}
