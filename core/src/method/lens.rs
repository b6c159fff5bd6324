//! A goal's posterior as a gain takes it: a normal distribution, with as much doubt as is useful.

use super::Surrogate;
use super::gain::{Moments, Turn};
use crate::MAX_OBJECTIVES;
use crate::gp::{Solution, Warp};
use crate::math::{Lanes, lanes, max, min, sqrt};

/// While the front has fewer points, a wide margin is taken on the logarithm or root of a response that has one.
const FULL_FRONT: usize = 16;
/// A depth is stored in these parts of the logarithm, to spare the smallest board's stack.
const DEPTH_PARTS: f32 = 8.0;

/// How the posteriors of one suggestion are seen.
#[derive(Clone, Copy)]
pub struct Lens {
    /// The share of the posterior's deviation that counts.
    pub doubt: f32,
    /// Whether the noise counts too. A table's row is read once and keeps what it reads, so its
    /// scatter is a chance like any other.
    pub with_scatter: bool,
    /// A bit for each goal whose gain is measured in its bend.
    bent: u8,
    /// For each goal, how far down its bend gains begin.
    depths: [u8; MAX_OBJECTIVES],
    /// No mean counts as more than this.
    pub most: f32,
}

impl Lens {
    pub const PLAIN: Self =
        Self { doubt: 1.0, with_scatter: false, bent: 0, depths: [u8::MAX; _], most: f32::MAX };

    /// In fifty probes the whole deviation spends too many on the corners of the box, the more so the
    /// later it is. Surprises look after what this leaves out. A table's front is a few scattered rows,
    /// which only the whole doubt finds.
    pub fn hedge(&mut self, surrogate: &Surrogate, turn: Turn) {
        if surrogate.goals > 1 && surrogate.training.record.space.is_table() {
            self.with_scatter = true;
            return;
        }
        // A square's four corners cost little, and a model that is sure of a bend can overlook a piece of the front.
        let is_square = surrogate.goals > 1 && surrogate.training.dimensions() <= 2;
        let share = match turn {
            Turn::Daring if is_square => 1.5,
            Turn::Daring | Turn::Narrow if surrogate.goals > 1 => 1.0,
            // A wide margin draws to the corners by itself, and so does a single goal's thin region.
            _ => 0.75,
        };
        let whole = if is_square { 4.0 } else { 3.0 };
        self.doubt = share * (whole / sqrt(surrogate.training.measured as f32)).clamp(0.3, 1.0);
    }

    /// An early front has ends that are far worse than the final one's, where a response is steep. On a
    /// plain scale they would hide every gain near its knee. This bends the beliefs to match, and says
    /// whether there were any to bend.
    #[inline(never)]
    pub fn bend(&mut self, surrogate: &mut Surrogate, front: usize) -> bool {
        let (training, rows) = (surrogate.training, surrogate.training.inputs.rows);
        for goal in (0..surrogate.goals).filter(|_| front < FULL_FRONT) {
            let (warp, is_open) = (
                surrogate.solutions[goal].warp,
                training.record.outputs[goal].reference().is_none(),
            );
            let Some(squeeze) = warp.squeeze().filter(|_| is_open) else { continue };
            let beliefs = surrogate.beliefs[goal * rows..][..rows].iter_mut();
            beliefs
                .filter(|belief| belief.is_finite())
                .for_each(|belief| *belief = squeeze * warp.apply(*belief));
            self.bent |= 1 << goal;
        }
        self.bent != 0
    }

    /// Notes that a goal gains nothing below `level`.
    pub fn focus(&mut self, surrogate: &Surrogate, goal: usize, level: f32) {
        let warp = surrogate.solutions[goal].warp;
        if warp.is_squeezing() {
            self.depths[goal] = (1.0 + DEPTH_PARTS * warp.log_stretch(min(level, 0.0))) as u8;
        }
    }

    /// Unless `exact`, the deviation is an upper bound.
    pub fn moments(
        self,
        surrogate: &mut Surrogate,
        goal: usize,
        block: &[Lanes],
        exact: bool,
    ) -> Moments {
        let (mean, deviation) = surrogate.posterior(goal, block, exact);
        let Solution { signal, noise, warp, .. } = surrogate.solutions[goal];
        let mut deviation = lanes(|l| deviation[l] * self.doubt);
        if self.with_scatter {
            deviation = lanes(|l| sqrt(deviation[l] * deviation[l] + signal * signal * noise));
        }
        if warp == Warp::NONE {
            Moments { mean: lanes(|l| min(mean[l], self.most)), deviation }
        } else if self.bent >> goal & 1 == 1 {
            let squeeze = warp.squeeze().unwrap_or(1.0);
            Moments {
                mean: lanes(|l| squeeze * mean[l]),
                deviation: lanes(|l| squeeze * deviation[l]),
            }
        } else {
            // The bend gives way to its tangent at the mean, but no lower than where gains begin. Down there
            // it is so steep that a hopeless candidate's doubt would seem to reach the front.
            let depth = f32::from(self.depths[goal]) * (1.0 / DEPTH_PARTS);
            let lowest = if warp.is_squeezing() { warp.at_depth(depth) } else { f32::MIN };
            let mut moments = Moments { mean, deviation };
            for (mean, deviation) in moments.mean.iter_mut().zip(&mut moments.deviation) {
                let touch = max(*mean, lowest);
                let (value, slope) = warp.tangent(touch);
                (*mean, *deviation) =
                    (value + slope * (*mean - touch), max(slope * *deviation, 1e-12));
            }
            moments
        }
    }
}
