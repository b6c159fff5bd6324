//! Choosing a model's bend: the one under which its readings are likeliest, with the kernel as it stands.

use super::{Fit, Warp};
use crate::math::{dot, max, min};

/// What is taken off the weight of a search's space-filling probes. The rest lie where it looks, and a bend
/// has to suit that ground.
const START_DISCOUNT: f32 = 0.7;

/// The middle one of every so many rungs is tried. Steps of 2 and 1 from the best then reach the others.
const STRIDE: i16 = 7;

impl Fit<'_> {
    /// The last of [`Warp::choice`] that this model may take.
    pub(super) fn last_choice(&self) -> i16 {
        match self.start {
            _ if !self.may_warp => 0,
            Some(_) => Warp::LAST,
            None => Warp::LAST_LOGARITHM,
        }
    }

    pub(super) fn choose_warp(&mut self, median: f32) -> i16 {
        let (last, mut best) = (self.last_choice(), (f32::NEG_INFINITY, 0));
        let mut offer = |best: &mut (f32, i16), choice| {
            let merit = self.merit(choice, median);
            if merit > best.0 {
                *best = (merit, choice);
            }
        };
        for stretch in 0..last / STRIDE {
            offer(&mut best, STRIDE * stretch + (STRIDE + 1) / 2);
        }
        for step in [2, 1] {
            let around = best.1;
            if around > 0 {
                offer(&mut best, around - step);
                offer(&mut best, around + step);
            }
        }
        offer(&mut best, 0);
        best.1
    }

    /// The logarithm of a choice's likelihood, less its price. Each whitened value is a reading's miss
    /// after those before it, so there is a term for each row.
    #[inline(never)]
    fn merit(&mut self, choice: i16, median: f32) -> f32 {
        let (values, warp) = (self.values, Warp::choice(choice, median));
        let start = self.start.map_or(0, usize::from).min(values.len());
        let present = self.present() as f32 - START_DISCOUNT * self.gaps.present(start) as f32;
        self.whiten(warp);
        let (mut misfit, mut merit) = (1e-20, 0.0);
        for (rows, weight) in [(0..start, 1.0 - START_DISCOUNT), (start..values.len(), 1.0)] {
            let misses = &self.alpha[rows.clone()];
            misfit += weight * dot(misses, misses);
            merit += weight * warp.log_slopes(&values[rows]);
        }
        merit += present * (warp.log_slope_at_zero() - 0.5 * libm::logf(misfit));
        if !Warp::is_mild(choice) {
            // No stretching parts ties, so they earn only the least slope.
            let ties = max(self.present() as f32 - self.below_best() as f32 - 1.0, 0.0);
            merit += ties * min(warp.log_slopes(&[-1.0]), 0.0);
            merit -= (1.0 - warp.exponent()) * (3.0 + self.price(warp) * present);
        }
        merit
    }

    /// What a logarithm has to earn for each reading. A root has to earn half, and a square nothing.
    fn price(&self, warp: Warp) -> f32 {
        let is_timed = crate::EXPERIMENTS && self.inputs.is_timed;
        match self.start {
            Some(_) => 0.15,
            None if warp.is_squeezing() && !is_timed => 0.2,
            // Many bad readings favour a bend that squeezes the best by chance. Under drift, a needless
            // one misleads as to what the old probes would read now.
            None => 0.5,
        }
    }
}
