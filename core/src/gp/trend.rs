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
const PRIOR_VARIANCE: f32 = 16.0;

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
    let centred = place - 0.5;
    if centred.abs() > 1.0 { 1.0_f32.copysign(centred) } else { centred }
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

    /// The places are centred already, unless they are categories.
    #[inline(always)]
    fn add_axis(&mut self, is_categorical: bool, own: f32, others: &Lanes) {
        if is_categorical {
            self.add(lanes(|l| if others[l] == own { SAME_CATEGORY } else { 0.0 }));
        } else {
            self.add(lanes(|l| own * others[l]));
        }
    }
}

/// The weights that give a share of each correlation to the polynomial's covariance: a constant, the
/// slopes, all terms of the second degree, the pure squares once more, and their sum. That is a bowl: ranges
/// are mostly set around an optimum, so what one axis shows of its walls tells of the others'.
struct Blend {
    kernel: f32,
    constant: f32,
    slopes: f32,
    second_degree: f32,
    squares: f32,
    bowl: f32,
}

impl Blend {
    fn new(share: f32, axes: usize) -> Self {
        let scale = 4.0 / axes as f32;
        let unit = share * scale;
        Self {
            kernel: 1.0 - share,
            constant: 0.5 * share,
            slopes: 4.0 * unit,
            second_degree: scale * unit,
            squares: 2.7 * unit,
            bowl: 10.0 * unit,
        }
    }

    /// The last are the rises of one point of each pair, and of the others.
    #[inline(always)]
    fn of(&self, correlations: &Lanes, products: &Products, (own, rises): (f32, &Lanes)) -> Lanes {
        let (Products { sum, squares }, bowl) = (products, self.bowl * own);
        lanes(|l| {
            let curved = self.squares * squares[l] + bowl * rises[l];
            let sloped = sum[l] * (self.slopes + self.second_degree * sum[l]);
            self.kernel * correlations[l] + (self.constant + sloped + curved)
        })
    }
}

impl Inputs<'_> {
    /// Centres places on an axis, and adds to their `rises`.
    #[inline(always)]
    fn centred_on<const N: usize>(
        &self,
        axis: usize,
        mut places: [f32; N],
        rises: &mut [f32; N],
    ) -> [f32; N] {
        if !self.is_categorical(axis) {
            for (place, sum) in places.iter_mut().zip(rises) {
                *place = centred(*place);
                *sum += rise(*place);
            }
        }
        places
    }

    /// Blends the trend into the correlations of each row with a block of candidates.
    #[inline(never)]
    pub(super) fn blend_block(&self, block: &[Lanes], share: f32, correlations: &mut [Lanes]) {
        let (mut all, blend) = ([[0.0; LANES]; MAX_SETPOINTS], Blend::new(share, block.len()));
        let (all, mut rises) = (&mut all[..block.len()], [0.0; LANES]);
        all.iter_mut()
            .enumerate()
            .for_each(|(axis, own)| *own = self.centred_on(axis, block[axis], &mut rises));
        for (row, correlations) in correlations.iter_mut().enumerate() {
            let (mut products, mut own) = (Products::NONE, [0.0]);
            for (axis, others) in all.iter().enumerate() {
                let [place] = self.centred_on(axis, [self.at(row, axis)], &mut own);
                products.add_axis(self.is_categorical(axis), place, others);
            }
            *correlations = blend.of(correlations, &products, (own[0], &rises));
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
        let rises = lanes(|l| rises[l] * rises[l]);
        Blend::new(share, block.len()).of(&[1.0; LANES], &products, (1.0, &rises))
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
        let (mut point, mut own, blend) = ([0.0; MAX_SETPOINTS], [0.0], Blend::new(share, axes));
        for (axis, centred) in point.iter_mut().enumerate().take(axes) {
            [*centred] = self.centred_on(axis, [place(axis)], &mut own);
        }
        // Past the end of a column lies the next one, whose lanes are not used.
        let first = |numbers: &[f32]| {
            numbers
                .first_chunk()
                .copied()
                .unwrap_or_else(|| lanes(|l| numbers.get(l).copied().unwrap_or(0.0)))
        };
        for (start, correlations) in (0..).step_by(LANES).zip(correlations.chunks_mut(LANES)) {
            let (mut products, mut rises) = (Products::NONE, [0.0; LANES]);
            for (axis, &place) in point.iter().enumerate().take(axes) {
                let rows = first(&self.columns[axis * self.rows + start..]);
                let rows = self.centred_on(axis, rows, &mut rises);
                products.add_axis(self.is_categorical(axis), place, &rows);
            }
            let blended = blend.of(&first(correlations), &products, (own[0], &rises));
            correlations.iter_mut().zip(blended).for_each(|(own, blended)| *own = blended);
        }
    }
}
