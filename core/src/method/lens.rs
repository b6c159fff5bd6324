//! A goal's posterior as a gain takes it: a normal distribution, with as much doubt as is useful.

use super::Surrogate;
use super::gain::Moments;
use crate::gp::{Solution, Warp};
use crate::math::{Lanes, lanes, max, min, sqrt};

/// A bent posterior is matched by a normal one at its median and this many deviations above.
const MATCHED_AT: f32 = 3.0;
/// Up to so many measurements, a wide margin is taken on the logarithm of a response that has one.
const MOST_FOR_LOGARITHMS: usize = 30;

/// How the posteriors of one suggestion are seen.
#[derive(Clone, Copy)]
pub struct Lens {
    /// The share of the posterior's deviation that counts.
    pub doubt: f32,
    /// Whether the noise counts too. A table's row is read once and keeps what it reads, so its
    /// scatter is a chance like any other.
    pub with_scatter: bool,
    /// A bit for each goal whose gain is measured in its logarithm.
    bent: u8,
    /// No mean counts as more than this.
    pub most: f32,
}

impl Lens {
    pub const PLAIN: Self = Self { doubt: 1.0, with_scatter: false, bent: 0, most: f32::MAX };

    /// In fifty probes the whole deviation spends too many on the corners of the box, the more so the
    /// later it is. Surprises look after what this leaves out.
    pub fn hedge(&mut self, surrogate: &Surrogate) {
        self.doubt = (2.2 / sqrt(surrogate.training.measured as f32)).clamp(0.3, 0.7);
        self.with_scatter = surrogate.goals > 1 && surrogate.training.record.space.is_table();
    }

    /// An early front has ends that are far worse than the final one's, where a response is steep. On a
    /// plain scale they would hide every gain near its knee. This bends the beliefs to match.
    #[inline(never)]
    pub fn bend(&mut self, surrogate: &mut Surrogate) {
        let (training, rows) = (surrogate.training, surrogate.training.inputs.rows);
        for goal in (0..surrogate.goals).filter(|_| training.measured < MOST_FOR_LOGARITHMS) {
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
            // Gains come from the upper side, so that is where the two are made to agree.
            let centre = lanes(|l| warp.undo(mean[l]));
            let above = lanes(|l| warp.undo(mean[l] + MATCHED_AT * deviation[l]) - centre[l]);
            Moments { mean: centre, deviation: lanes(|l| max(above[l] / MATCHED_AT, 1e-9)) }
        }
    }
}
