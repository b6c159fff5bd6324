//! Learning the hyperparameters: a few Rprop steps on the log posterior for each suggestion.
//!
//! The optimiser's whole state, step sizes included, is a short list of integers that the next
//! suggestion inherits. So the steps of all suggestions form one long descent, and a journal can
//! store the state exactly.

use bytemuck::{Pod, Zeroable};

use super::gaps::median_of_lowest;
use super::kernel::tick_at;
use super::{Covariance, Gaps, Inputs, Kernel, Trend, Triangle, Warp};
use crate::math::{add_scaled, dot, exp, max, sqrt};

/// The inherited state: `SET` more than the warp, the trend, then a value and a signed
/// step for the logarithm of the noise and of each length scale.
pub const fn warm_len(inputs: usize) -> usize {
    2 * (inputs + 2)
}

/// A state that begins with less is not set. Revision 1 began its own with 1, and an older journal may hold one.
const SET: i16 = 2;

/// Whether the inherited state puts more than about a twentieth of the signal down to noise.
/// A model whose bend tames a tail does not count: its noise is mostly where the bend misfits.
pub fn looks_noisy(warm: &[i16]) -> bool {
    warm[0] >= SET && Warp::is_mild(warm[0] - SET) && f32::from(warm[2]) > -5.8 * ONE
}

/// Whether the inherited state is not set, or puts more than a three-hundredth down to noise.
pub fn may_be_noisy(warm: &[i16]) -> bool {
    warm[0] < SET || f32::from(warm[2]) > -11.5 * ONE
}

/// The hyperparameters are learnt from so many rows at most. More would hardly move them, and the
/// time grows with the cube.
pub const MOST_LEARNT: usize = 256;

/// Logarithms are stored in these parts of 1.
const ONE: f32 = 1024.0;
const LOG_LENGTH_RANGE: (f32, f32) = (-4.5, 4.5);
const LOG_NOISE_RANGE: (f32, f32) = (-13.8, 1.0);
/// The least relative variance of the noise. Where f32 needs more, the factorisation raises it.
const LEAST_NOISE: f32 = 1e-6;

/// A little noise is likelier to be ruggedness that the kernel cannot follow, and a search loses by smoothing
/// that away. So it takes a relative variance n for n²/(n + this): for a plain model, and for one whose
/// bend stretches the best readings apart.
const LIKELY_MISFIT: (f32, f32) = (2e-3, 0.05);

/// What a trend leaves over is about as rough along each range, so few probes tell more of the lengths together than
/// of each. This is the precision of a prior on how far the logarithm of one lies from their mean.
const POOLING: f32 = 1.5;

/// What is known beforehand, in the model's units.
#[derive(Clone, Copy, Default)]
pub struct Known {
    pub mean: Option<f32>,
    pub signal: Option<f32>,
    /// Relative variance.
    pub noise: Option<f32>,
    /// So many of the weights are given, and not to be touched.
    pub lengths: usize,
    /// The axes that constraints narrow, and what that adds to the logarithm of their likely length.
    pub narrowed: (u32, f32),
    /// Whether the readings are likely to scatter.
    pub scatters: bool,
}

/// A fitted model, beside its weights, α and factor.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Solution {
    pub mean: f32,
    /// The prior's standard deviation.
    pub signal: f32,
    /// The variance of the noise over that of the signal.
    pub noise: f32,
    pub warp: Warp,
}

/// One model being fitted. It learns from the first `values.len()` inputs.
pub struct Fit<'a> {
    pub kernel: Kernel,
    pub inputs: Inputs<'a>,
    /// In [−1, 0] if they may be warped, and 0 at the gaps.
    pub values: &'a [f32],
    pub gaps: Gaps<'a>,
    pub known: Known,
    pub shared_length: bool,
    pub may_warp: bool,
    /// For a model that a search aims by: how many rows only filled the space. It may take any bend, and the
    /// others only a logarithm, since a bound or a prediction may lie past the pole.
    pub start: Option<u8>,
    pub has_trend: bool,
    /// Whether to discount the learnt noise by [`LIKELY_MISFIT`].
    pub trusts_readings: bool,
    pub warm: &'a mut [i16],
    pub weights: &'a mut [f32],
    pub alpha: &'a mut [f32],
    pub factor: Triangle<'a>,
    /// Two rows of `values.len()`, then one number for each axis and one more.
    pub spare: &'a mut [f32],
    pub tick: &'a dyn Fn(),
}

impl Fit<'_> {
    pub fn is_cold(&self) -> bool {
        self.warm[0] < SET
    }

    /// Takes `steps` steps, then leaves the weights, α and the factor of all inputs ready for use.
    #[inline(never)]
    pub fn run(&mut self, steps: u32) -> Solution {
        if self.is_cold() {
            self.reset();
        }
        // A search returns to where an objective is best. Those ties count once, or they would draw the pole onto them.
        let median =
            if self.may_warp { median_of_lowest(self.values, self.below_best() + 1) } else { 0.0 };
        let learns = self.known.lengths < self.weights.len() || self.known.noise.is_none();
        let all = self.values;
        self.values = &all[..all.len().min(MOST_LEARNT)];
        for step in 0..if learns { steps } else { 0 } {
            let noise = self.factorise(self.values.len(), 0.0);
            if self.may_warp && (steps - step) % 4 == 1 {
                self.warm[0] = SET + self.choose_warp(median);
            }
            let solution = self.solve(noise, median);
            let (_, trend_slope) = self.find_gradient(&solution);
            self.step(trend_slope);
        }
        self.values = all;
        let misfit = match self.warp(median).is_squeezing() {
            _ if !self.trusts_readings => 0.0,
            false => LIKELY_MISFIT.0,
            true => LIKELY_MISFIT.1,
        };
        let noise = self.factorise(self.inputs.rows, misfit);
        self.solve(noise, median)
    }

    /// The mean and variance of the normal prior on a parameter; 0 is the noise.
    fn prior(&self, parameter: usize) -> (f32, f32) {
        if parameter == 0 {
            (if self.known.scatters { -3.5 } else { -7.0 }, 12.0)
        } else if self.is_time(parameter) {
            (0.5, 4.0)
        } else if self.inputs.is_categorical(parameter - 1) {
            (0.5, 0.5)
        } else {
            // Distances in the unit cube grow with the root of its dimension.
            // A trend takes the broad shape, and leaves finer detail to a Matérn kernel.
            let mean = if self.has_trend && self.kernel == Kernel::Auto { -1.4 } else { -0.8 }
                + 0.5 * libm::logf(self.setpoints() as f32);
            let (axes, shift) = self.known.narrowed;
            let variance = if self.has_trend { 1.05 } else { 0.7 };
            if axes >> (parameter - 1) & 1 == 1 { (mean + shift, 0.3) } else { (mean, variance) }
        }
    }

    pub fn trend(&self) -> Trend {
        if self.has_trend { Trend::stored(self.warm[1]) } else { Trend::NONE }
    }

    fn warp(&self, median: f32) -> Warp {
        let choice = self.warm[0].saturating_sub(SET);
        Warp::choice(if choice <= self.last_choice() { choice } else { 0 }, median)
    }

    fn setpoints(&self) -> usize {
        self.weights.len() - usize::from(crate::EXPERIMENTS && self.inputs.is_timed)
    }

    fn is_time(&self, parameter: usize) -> bool {
        parameter > self.setpoints()
    }

    /// A table's columns are whatever was noted, and often most of them matter little.
    fn is_pooled(&self, parameter: usize) -> bool {
        let is_range = parameter > 0 && !self.inputs.is_categorical(parameter - 1);
        is_range && self.has_trend && !self.known.scatters
    }

    /// How many values there really are; at least 1.
    pub(super) fn present(&self) -> usize {
        self.gaps.present(self.values.len()).max(1)
    }

    pub(super) fn below_best(&self) -> usize {
        self.values.iter().filter(|&&value| value < 0.0).count()
    }

    fn reset(&mut self) {
        self.warm[..2].copy_from_slice(&[SET, 0]);
        for parameter in 0..=self.weights.len() {
            let (mean, step) = (self.prior(parameter).0, if parameter == 0 { 1.0 } else { 0.25 });
            self.warm[2 + 2 * parameter] = (mean * ONE) as i16;
            self.warm[3 + 2 * parameter] = (step * ONE) as i16;
        }
    }

    fn logarithm(&self, parameter: usize) -> f32 {
        let shared = self.shared_length && parameter > 0 && !self.is_time(parameter);
        let stored = f32::from(self.warm[2 + 2 * if shared { 1 } else { parameter }]) / ONE;
        let (least, most) = Self::range(parameter);
        stored.clamp(least, most)
    }

    fn range(parameter: usize) -> (f32, f32) {
        if parameter == 0 { LOG_NOISE_RANGE } else { LOG_LENGTH_RANGE }
    }

    pub(super) fn factorise(&mut self, rows: usize, misfit: f32) -> f32 {
        let share = self.trend().share();
        for axis in self.known.lengths..self.weights.len() {
            self.weights[axis] = exp(-2.0 * self.logarithm(axis + 1));
        }
        let learnt = exp(self.logarithm(0));
        let noise =
            max(self.known.noise.unwrap_or(learnt * (learnt / (learnt + misfit))), LEAST_NOISE);
        let covariance = Covariance {
            kernel: self.kernel,
            inputs: self.inputs,
            weights: self.weights,
            gaps: self.gaps,
            trend: share,
        };
        let noise = covariance.factor(noise, rows, &mut self.factor, self.tick);
        let ones = &mut self.spare[..self.values.len()];
        ones.fill(1.0);
        self.gaps.fill(ones, 0.0);
        self.factor.solve(ones);
        noise
    }

    /// Leaves L⁻¹(y − mean) in α, for the warped values y, and returns the mean.
    pub(super) fn whiten(&mut self, warp: Warp) -> f32 {
        let count = self.values.len();
        let (ones, residuals) = (&self.spare[..count], &mut self.alpha[..count]);
        let given = self.known.mean.unwrap_or(warp.apply(self.values[0]));
        residuals
            .iter_mut()
            .zip(self.values)
            .for_each(|(r, &value)| *r = warp.apply(value) - given);
        self.gaps.fill(residuals, 0.0);
        (self.tick)();
        self.factor.solve(residuals);
        if self.known.mean.is_some() {
            return given;
        }
        let shift = dot(ones, residuals) / max(dot(ones, ones), 1e-30);
        add_scaled(residuals, -shift, ones);
        given + shift
    }

    pub(super) fn solve(&mut self, noise: f32, median: f32) -> Solution {
        let warp = self.warp(median);
        let (mean, present) = (self.whiten(warp), self.present());
        let alpha = &mut self.alpha[..self.values.len()];
        let signal = self.known.signal.unwrap_or(sqrt(dot(alpha, alpha) / present as f32 + 1e-12));
        (self.tick)();
        self.factor.solve_transposed(alpha);
        Solution { mean, signal, noise, warp }
    }

    /// The gradient of the log likelihood, ½ Σ (ααᵀ/σ² − K⁻¹) ∘ ∂K, at the end of `spare`.
    /// Beside it is the slope in the trend's log odds. It uses up the factor.
    pub(super) fn find_gradient(&mut self, solution: &Solution) -> (&[f32], f32) {
        let (count, share, mut with_trend) = (self.values.len(), self.trend().share(), 0.0);
        let (pulls, rest) = self.spare.split_at_mut(count);
        let (terms, rest) = rest.split_at_mut(count);
        let gradient = &mut rest[..=self.weights.len()];
        let covariance = Covariance {
            kernel: self.kernel,
            inputs: self.inputs,
            weights: self.weights,
            gaps: self.gaps,
            trend: share,
        };
        gradient.fill(0.0);
        for i in 0..count {
            self.factor.invert_row(i, terms);
            tick_at(i, count, self.tick);
        }
        let precision = 1.0 / (solution.signal * solution.signal);
        for i in (0..count).filter(|&i| !self.gaps.has(i)) {
            self.factor.inverse_product_row(count, &mut pulls[..=i]);
            let (scale, place) = (self.alpha[i] * precision, &|axis| self.inputs.at(i, axis));
            let (pulls, terms) = (&mut pulls[..=i], &mut terms[..=i]);
            pulls
                .iter_mut()
                .zip(&*self.alpha)
                .for_each(|(pull, alpha)| *pull = scale * alpha - *pull);
            // The diagonal stands once in the sum, and all else twice.
            pulls[i] *= 0.5;
            gradient[0] += solution.noise * pulls[i];
            if self.has_trend {
                terms.fill(0.0);
                self.inputs.blend_trend(self.weights.len(), place, 1.0, terms);
                with_trend += dot(pulls, terms);
            }
            covariance.distances(place, terms);
            self.kernel.differentiate(terms);
            pulls.iter_mut().zip(&*terms).for_each(|(pull, slope)| *pull *= (1.0 - share) * slope);
            for (axis, (slope, &weight)) in gradient[1..].iter_mut().zip(&*self.weights).enumerate()
            {
                let column = self.inputs.column(axis);
                terms.fill(0.0);
                self.inputs.add_squares(axis, weight, column[i], column, terms);
                *slope += dot(pulls, terms);
            }
            tick_at(i, count, self.tick);
        }
        // The signal is at its best, so the same sum over all of K is 0. That gives the kernel's part.
        let trend_slope = share * (with_trend + gradient[0]);
        (gradient, trend_slope)
    }

    /// Rprop: go the way of the gradient, further while it keeps its sign and less when it turns.
    fn step(&mut self, trend_slope: f32) {
        if self.has_trend {
            self.warm[1] = self.trend().stepped(trend_slope);
        }
        let gradient = &self.spare[2 * self.values.len()..][..=self.weights.len()];
        let (mut sum, mut ranges) = (0.0, 0.0);
        for parameter in (1..gradient.len()).filter(|&parameter| self.is_pooled(parameter)) {
            (sum, ranges) = (sum + self.logarithm(parameter), ranges + 1.0);
        }
        for (parameter, &own) in gradient.iter().enumerate() {
            let likelihood = match parameter {
                _ if !self.shared_length || self.is_time(parameter) => own,
                0 => own,
                1 => gradient[1..=self.setpoints()].iter().sum(),
                _ => continue,
            };
            let (value, (mean, variance)) = (self.logarithm(parameter), self.prior(parameter));
            let apart = if self.is_pooled(parameter) { value - sum / ranges } else { 0.0 };
            let rises = likelihood > (value - mean) / variance + POOLING * apart;
            let last = f32::from(self.warm[3 + 2 * parameter]) / ONE;
            let reach = if parameter == 0 { 3.0 } else { 1.0 };
            let size = last.abs() * if rises == (last > 0.0) { 1.4 } else { 0.5 };
            let size = size.clamp(0.04 * reach, 0.5 * reach);
            let step = if rises { size } else { -size };
            let (least, most) = Self::range(parameter);
            self.warm[2 + 2 * parameter] = ((value + step).clamp(least, most) * ONE) as i16;
            self.warm[3 + 2 * parameter] = (step * ONE) as i16;
        }
    }
}
