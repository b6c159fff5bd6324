//! The share of a response that is a plain polynomial of the second degree.
//!
//! Most responses are nearly that over much of their range. A kernel that only knows of nearness learns it
//! patch by patch, and this one from a probe for each term. Its share is learnt, so a rough response loses little.

use super::Inputs;
use crate::math::{LANES, Lanes, exp, lanes, max, min};

/// The log odds of the share, in sixteenths.
#[derive(Clone, Copy, PartialEq)]
pub struct Trend(i8);

const PARTS: f32 = 16.0;
/// The variance of the normal prior on the log odds, whose mean is 0.
const PRIOR_VARIANCE: f32 = 9.0;

impl Trend {
    pub const NONE: Self = Self(i8::MIN);

    pub fn stored(state: i16) -> Self {
        Self(state.clamp(-127, 127) as i8)
    }

    pub fn share(self) -> f32 {
        if self == Self::NONE { 0.0 } else { 1.0 / (1.0 + exp(f32::from(self.0) / -PARTS)) }
    }

    /// The state after a step uphill, where the likelihood has this slope in the log odds.
    pub fn stepped(self, slope: f32) -> i16 {
        let pull = slope - f32::from(self.0) / (PARTS * PRIOR_VARIANCE);
        i16::from(self.0) + (PARTS * max(min(0.4 * pull, 1.0), -1.0)) as i16
    }
}

/// From the middle of a range. Far outside it the polynomial stays level, or it would swamp f32.
#[inline(always)]
fn centred(place: f32) -> f32 {
    max(min(place - 0.5, 1.0), -1.0)
}

impl Inputs<'_> {
    /// The polynomial's covariance, from the product of two points' places on each axis.
    #[inline(always)]
    fn polynomial(&self, axes: usize, pairs: impl Fn(usize, bool) -> Lanes) -> Lanes {
        let (mut sum, mut squares) = (lanes(|_| 0.0), lanes(|_| 0.0));
        for axis in 0..axes {
            let product = pairs(axis, self.is_categorical(axis));
            sum = lanes(|l| sum[l] + product[l]);
            squares = lanes(|l| squares[l] + product[l] * product[l]);
        }
        // A constant, the slopes, all terms of the second degree, and the pure squares once more.
        let scale = 4.0 / axes as f32;
        lanes(|l| {
            let slopes = scale * sum[l];
            0.5 + slopes * (1.0 + slopes) + (2.0 * scale) * squares[l]
        })
    }

    /// The polynomial's covariance between one point and a block of others.
    #[inline(always)]
    pub(super) fn trend(
        &self,
        axes: usize,
        own: impl Fn(usize) -> f32,
        others: impl Fn(usize) -> Lanes,
    ) -> Lanes {
        self.polynomial(axes, |axis, is_categorical| {
            let (own, others) = (own(axis), others(axis));
            match is_categorical {
                true => lanes(|l| if others[l] == own { SAME_CATEGORY } else { 0.0 }),
                false => {
                    let own = centred(own);
                    lanes(|l| own * centred(others[l]))
                }
            }
        })
    }

    /// Its variance at each point of a block.
    pub(super) fn trend_variance(&self, block: impl Fn(usize) -> Lanes, axes: usize) -> Lanes {
        self.polynomial(axes, |axis, is_categorical| {
            let places = block(axis);
            lanes(|l| {
                if is_categorical { SAME_CATEGORY } else { centred(places[l]) * centred(places[l]) }
            })
        })
    }

    /// Gives `share` of each of `values` to the polynomial's covariance between a point and that row.
    #[inline(never)]
    pub(super) fn blend_trend(
        &self,
        axes: usize,
        place: &dyn Fn(usize) -> f32,
        share: f32,
        values: &mut [f32],
    ) {
        for (start, values) in (0..).step_by(LANES).zip(values.chunks_mut(LANES)) {
            // Past the end of a column lies the next one, whose lanes are not used.
            let rows = |axis: usize| {
                let rest = &self.columns[axis * self.rows + start..];
                rest.first_chunk()
                    .copied()
                    .unwrap_or_else(|| lanes(|l| rest.get(l).copied().unwrap_or(0.0)))
            };
            let trend = self.trend(axes, place, rows);
            values
                .iter_mut()
                .zip(trend)
                .for_each(|(value, trend)| *value = blend(*value, trend, share));
        }
    }
}

/// What a category has in common with itself, where the ends of a range have a quarter.
const SAME_CATEGORY: f32 = 0.125;

#[inline(always)]
pub fn blend(correlation: f32, trend: f32, share: f32) -> f32 {
    (1.0 - share) * correlation + share * trend
}
