use super::{Gaps, Triangle};
use crate::math::{Lanes, exp, lanes, min, sqrt};

/// How the correlation of two probes falls with their distance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Kernel {
    /// Matérn 5/2 around a polynomial of the second degree, whose share is learnt. Once every objective looks
    /// noisy it is Gaussian instead: noise hides the fine detail that Matérn allows for. One that looks noisy
    /// beside an exact one may just be rough.
    #[default]
    Auto,
    /// Matérn 5/2: copes with kinks and changes of scale.
    Matern52,
    /// Gaussian: for very smooth responses. PHYSBO's kernel.
    Gaussian,
}

/// The correlation at a squared distance in length scales, and −2 times its slope there.
#[inline(always)]
fn matern(squared: f32) -> (f32, f32) {
    let s = sqrt(5.0 * squared);
    let decay = exp(-s);
    ((1.0 + s + s * s * (1.0 / 3.0)) * decay, (5.0 / 3.0) * (1.0 + s) * decay)
}

impl Kernel {
    /// Turns squared distances into correlations.
    #[inline]
    pub(super) fn correlate(self, values: &mut [f32]) {
        match self {
            Self::Auto | Self::Matern52 => {
                values.iter_mut().for_each(|value| *value = matern(*value).0)
            }
            Self::Gaussian => values.iter_mut().for_each(|value| *value = exp(-0.5 * *value)),
        }
    }

    /// Turns squared distances into −2 times the slope of the correlation.
    pub(super) fn differentiate(self, values: &mut [f32]) {
        match self {
            Self::Auto | Self::Matern52 => {
                values.iter_mut().for_each(|value| *value = matern(*value).1)
            }
            Self::Gaussian => self.correlate(values),
        }
    }
}

/// Where the probes lie, axis by axis, in the model's coordinates.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub columns: &'a [f32],
    pub rows: usize,
    /// A bit for each axis of categories, on which any two different values are 1 apart.
    pub categorical: u32,
    /// Whether the last axis is time. Every candidate lies at 0 on it, and has no `Lanes` for it.
    pub is_timed: bool,
}

impl<'a> Inputs<'a> {
    pub fn column(&self, axis: usize) -> &'a [f32] {
        &self.columns[axis * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub fn at(&self, row: usize, axis: usize) -> f32 {
        self.columns[axis * self.rows + row]
    }

    pub fn is_categorical(&self, axis: usize) -> bool {
        axis < 32 && self.categorical >> axis & 1 == 1
    }

    /// `sums` += `weight` × the squared distance along `axis` from `origin` to each of `others`.
    #[inline(always)]
    pub fn add_squares(
        &self,
        axis: usize,
        weight: f32,
        origin: f32,
        others: &[f32],
        sums: &mut [f32],
    ) {
        let pairs = sums.iter_mut().zip(others);
        if self.is_categorical(axis) {
            pairs.for_each(|(sum, &other)| *sum += if other == origin { 0.0 } else { weight });
        } else {
            pairs.for_each(|(sum, other)| *sum += weight * ((other - origin) * (other - origin)));
        }
    }

    /// The squared distance from each of a block of candidates to the nearest probe, or `most`.
    pub fn nearest(&self, block: &[Lanes], most: Lanes) -> Lanes {
        (0..self.rows).fold(most, |nearest, row| {
            let squared = self.distances_to_block(row, |_| 1.0, block);
            lanes(|l| min(nearest[l], squared[l]))
        })
    }

    /// Squared distances from probe `row` to a block of candidates, one `Lanes` an axis.
    #[inline(always)]
    pub fn distances_to_block(
        &self,
        row: usize,
        weights: impl Fn(usize) -> f32,
        block: &[Lanes],
    ) -> Lanes {
        let mut sums = lanes(|_| 0.0);
        for (axis, others) in block.iter().enumerate() {
            self.add_squares(axis, weights(axis), self.at(row, axis), others, &mut sums);
        }
        sums
    }
}

/// A kernel with its length scales, on the probes.
#[derive(Clone, Copy)]
pub struct Covariance<'a> {
    pub kernel: Kernel,
    pub inputs: Inputs<'a>,
    /// 1/ℓ² for each axis.
    pub weights: &'a [f32],
    pub gaps: Gaps<'a>,
    /// The share of the polynomial.
    pub trend: f32,
}

impl Covariance<'_> {
    /// Squared distances of the first `result.len()` probes from a point.
    pub(super) fn distances(&self, place: &dyn Fn(usize) -> f32, result: &mut [f32]) {
        result.fill(0.0);
        for (axis, &weight) in self.weights.iter().enumerate() {
            self.inputs.add_squares(axis, weight, place(axis), self.inputs.column(axis), result);
        }
    }

    /// Correlations of the first `result.len()` probes with a point that lies at `place(axis)`.
    pub fn correlations(&self, place: &dyn Fn(usize) -> f32, result: &mut [f32]) {
        self.distances(place, result);
        self.kernel.correlate(result);
        if self.trend > 0.0 {
            self.inputs.blend_trend(self.weights.len(), place, self.trend, result);
        }
        self.gaps.fill(result, 0.0);
    }

    /// Correlations of the first `result.len()` probes with a block of candidates.
    pub fn block_correlations(&self, block: &[Lanes], result: &mut [Lanes]) {
        for (row, result) in result.iter_mut().enumerate() {
            *result = self.inputs.distances_to_block(row, |axis| self.weights[axis], block);
        }
        if crate::EXPERIMENTS && self.inputs.is_timed {
            let weight = self.weights[block.len()];
            for (result, age) in result.iter_mut().zip(self.inputs.column(block.len())) {
                *result = lanes(|l| result[l] + weight * (age * age));
            }
        }
        self.kernel.correlate(result.as_flattened_mut());
        if self.trend > 0.0 {
            self.inputs.blend_block(block, self.trend, result);
        }
        self.gaps.fill(result, lanes(|_| 0.0));
    }

    /// The prior's variance at a block of candidates.
    pub fn variance(&self, block: &[Lanes]) -> Lanes {
        if self.trend == 0.0 {
            lanes(|_| 1.0)
        } else {
            self.inputs.blended_variance(block, self.trend)
        }
    }

    /// Factors the correlations of the first `rows` probes. Returns the noise that it took:
    /// `noise`, raised for as long as rounding breaks a pivot.
    pub fn factor(
        &self,
        mut noise: f32,
        rows: usize,
        factor: &mut Triangle,
        tick: &dyn Fn(),
    ) -> f32 {
        let mut row = 0;
        while row < rows {
            let entries = factor.row_mut(row);
            if self.gaps.has(row) {
                entries.fill(0.0);
                entries[row] = 1.0;
            } else {
                self.correlations(&|axis| self.inputs.at(row, axis), entries);
            }
            entries[row] += noise;
            // In exact arithmetic no pivot is below the noise.
            if factor.factor_row(row, 0.25 * noise) || noise > 1e6 {
                row += 1;
            } else {
                (noise, row) = (4.0 * noise, 0);
            }
            tick_at(row, rows, tick);
        }
        noise
    }
}

/// A row of a small matrix takes hardly longer than a tick does.
#[inline]
pub(super) fn tick_at(row: usize, rows: usize, tick: &dyn Fn()) {
    if rows > 64 || row.is_multiple_of(8) {
        tick();
    }
}
