//! The share of a response that is a plain polynomial of the second degree.
//!
//! Most responses are nearly that over much of their range. A kernel that only knows of nearness learns it
//! patch by patch, and this one from a probe for each term. Its share is learnt, so a rough response loses little.

use super::Inputs;
use crate::MAX_SETPOINTS;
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

/// What a category has in common with itself, where the ends of a range have a quarter.
const SAME_CATEGORY: f32 = 0.125;

/// From the middle of a range. Far outside it the polynomial stays level, or it would swamp f32.
#[inline(always)]
fn centred(place: f32) -> f32 {
    max(min(place - 0.5, 1.0), -1.0)
}

/// How far up a bowl in the middle of the box a centred place is, against the mean of a range.
#[inline(always)]
fn rise(centred: f32) -> f32 {
    centred * centred - 1.0 / 12.0
}

/// The products of two points' places on each axis, for a block of such pairs.
struct Products {
    sum: Lanes,
    squares: Lanes,
}

impl Products {
    const NONE: Self = Self { sum: [0.0; LANES], squares: [0.0; LANES] };

    #[inline(always)]
    fn add(&mut self, product: Lanes) {
        self.sum = lanes(|l| self.sum[l] + product[l]);
        self.squares = lanes(|l| self.squares[l] + product[l] * product[l]);
    }

    /// `others` are centred already, unless they are categories. Returns the rise of `own`.
    #[inline(always)]
    fn add_axis(&mut self, is_categorical: bool, own: f32, others: &Lanes) -> f32 {
        if is_categorical {
            self.add(lanes(|l| if others[l] == own { SAME_CATEGORY } else { 0.0 }));
            return 0.0;
        }
        let own = centred(own);
        self.add(lanes(|l| own * others[l]));
        rise(own)
    }

    /// Gives `share` of each correlation to the polynomial's covariance: a constant, the slopes, all
    /// terms of the second degree, the pure squares once more, and their sum. That is a bowl: ranges are
    /// mostly set around an optimum, so what one axis shows of its walls tells of the others'.
    /// `rises` are the products of the two points' rises, and `scale` is 4 over the axes.
    #[inline(always)]
    fn blend(&self, correlations: &Lanes, rises: Lanes, share: f32, scale: f32) -> Lanes {
        lanes(|l| {
            let slopes = scale * self.sum[l];
            let squares = (2.7 * scale) * self.squares[l] + (10.0 * scale) * rises[l];
            let covariance = 0.5 + slopes * (1.35 + slopes) + squares;
            (1.0 - share) * correlations[l] + share * covariance
        })
    }
}

impl Inputs<'_> {
    /// Centres places on an axis, and adds to their `rises`.
    #[inline(always)]
    fn centred_on(&self, axis: usize, places: Lanes, rises: &mut Lanes) -> Lanes {
        if self.is_categorical(axis) {
            return places;
        }
        let places = lanes(|l| centred(places[l]));
        *rises = lanes(|l| rises[l] + rise(places[l]));
        places
    }

    /// Blends the trend into the correlations of each row with a block of candidates.
    #[inline(never)]
    pub(super) fn blend_block(&self, block: &[Lanes], share: f32, correlations: &mut [Lanes]) {
        let (mut all, scale) = ([[0.0; LANES]; MAX_SETPOINTS], 4.0 / block.len() as f32);
        let (all, mut rises) = (&mut all[..block.len()], [0.0; LANES]);
        all.iter_mut()
            .enumerate()
            .for_each(|(axis, own)| *own = self.centred_on(axis, block[axis], &mut rises));
        for (row, correlations) in correlations.iter_mut().enumerate() {
            let (mut products, mut own) = (Products::NONE, 0.0);
            for (axis, others) in all.iter().enumerate() {
                own += products.add_axis(self.is_categorical(axis), self.at(row, axis), others);
            }
            *correlations = products.blend(correlations, lanes(|l| own * rises[l]), share, scale);
        }
    }

    /// The prior's variance at each point of a block.
    pub(super) fn blended_variance(&self, block: &[Lanes], share: f32) -> Lanes {
        let (mut products, mut rises) = (Products::NONE, [0.0; LANES]);
        for (axis, &places) in block.iter().enumerate() {
            let places = self.centred_on(axis, places, &mut rises);
            products.add(lanes(|l| {
                if self.is_categorical(axis) { SAME_CATEGORY } else { places[l] * places[l] }
            }));
        }
        products.blend(
            &[1.0; LANES],
            lanes(|l| rises[l] * rises[l]),
            share,
            4.0 / block.len() as f32,
        )
    }

    /// Blends the trend into the correlations of the first rows with one point.
    #[inline(never)]
    pub(super) fn blend_trend(
        &self,
        axes: usize,
        place: &dyn Fn(usize) -> f32,
        share: f32,
        correlations: &mut [f32],
    ) {
        let scale = 4.0 / axes as f32;
        // Past the end of a column lies the next one, whose lanes are not used.
        let first = |numbers: &[f32]| {
            numbers
                .first_chunk()
                .copied()
                .unwrap_or_else(|| lanes(|l| numbers.get(l).copied().unwrap_or(0.0)))
        };
        for (start, correlations) in (0..).step_by(LANES).zip(correlations.chunks_mut(LANES)) {
            let (mut products, mut rises, mut own) = (Products::NONE, [0.0; LANES], 0.0);
            for axis in 0..axes {
                let rows = first(&self.columns[axis * self.rows + start..]);
                let rows = self.centred_on(axis, rows, &mut rises);
                own += products.add_axis(self.is_categorical(axis), place(axis), &rows);
            }
            let blended =
                products.blend(&first(correlations), lanes(|l| own * rises[l]), share, scale);
            correlations.iter_mut().zip(blended).for_each(|(own, blended)| *own = blended);
        }
    }
}
