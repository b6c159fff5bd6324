//! What a fitted model says of its own readings: how well it explains them, and what is left over.

use super::Surrogate;
use crate::gp::Solution;
use crate::math::{add_scaled, dot, sqrt};

impl Surrogate<'_> {
    /// How far the reading at `row` is above the mean of a model that has not seen it, and that
    /// model's deviation for it, in warped units.
    pub fn miss_left_out(&mut self, model: usize, row: usize) -> (f32, f32) {
        self.training.record.tick();
        let signal = self.solutions[model].signal;
        self.restore_factor(model);
        let (_, alpha, factor, spare) = self.parts(model);
        let column = &mut spare.as_flattened_mut()[..alpha.len()];
        column.fill(0.0);
        column[row] = 1.0;
        factor.solve(column);
        let precision = dot(column, column);
        (alpha[row] / precision, signal / sqrt(precision))
    }

    /// The logarithm of the readings' likelihood, but for a constant.
    pub fn evidence(&mut self, output: usize) -> f32 {
        let (Solution { signal, warp, .. }, scale) = (self.solutions[output], self.scales[output]);
        let training = self.training;
        self.restore_factor(output);
        let (covariance, _, factor, _) = self.parts(output);
        let rows =
            training.readings(output).enumerate().filter(|(row, _)| !covariance.gaps.has(*row));
        let each = rows.map(|(row, reading)| {
            let slope = warp.log_slope_at_zero() + warp.log_slopes(&[scale.clipped(reading)]);
            slope + libm::logf(factor.row(row)[row] / signal)
        });
        each.sum()
    }

    /// The share of the readings that lie more than a third of the noise's deviation from the mean.
    /// Noise is everywhere, but a kink that is put down to noise is only here and there.
    pub fn share_scattered(&mut self, output: usize) -> f32 {
        let Solution { signal, noise, .. } = self.solutions[output];
        let (covariance, alpha, ..) = self.parts(output);
        let scattered =
            alpha.iter().filter(|alpha| 3.0 * sqrt(noise) * alpha.abs() > signal).count();
        scattered as f32 / covariance.gaps.present(alpha.len()).max(1) as f32
    }

    /// The slope against time of what the model leaves unexplained, in its own standard errors.
    pub fn trend(&mut self, output: usize) -> f32 {
        let (signal, training) = (self.solutions[output].signal, self.training);
        self.restore_factor(output);
        let (covariance, alpha, factor, spare) = self.parts(output);
        let (times, ones) = spare.as_flattened_mut()[..2 * alpha.len()].split_at_mut(alpha.len());
        let count = training.record.count() as f32;
        times
            .iter_mut()
            .enumerate()
            .for_each(|(row, time)| *time = training.probe(row).id as f32 / count - 0.5);
        let covariance_with_time = dot(times, alpha);
        ones.fill(1.0);
        for column in [&mut *times, &mut *ones] {
            covariance.gaps.fill(column, 0.0);
            factor.solve(column);
        }
        add_scaled(times, -dot(times, ones) / dot(ones, ones), ones);
        covariance_with_time / (signal * sqrt(dot(times, times)))
    }
}
