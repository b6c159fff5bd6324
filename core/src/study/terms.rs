//! A fitted model as plain numbers, for the command's page to draw it from. No stable interface.

use super::Model;
use super::doubt::Doubt;
use crate::Kernel;
use crate::gp::{Readings, Solution};
use crate::method::unconfirmed;

/// The model of one output, in its own units. A mean of t is `zero + slope × t` to the user, once
/// `bend` is undone.
#[doc(hidden)]
#[non_exhaustive]
pub struct Terms<'a> {
    pub is_gaussian: bool,
    /// The polynomial's share.
    pub trend: f32,
    /// 1/ℓ² on each axis.
    pub weights: &'a [f32],
    /// The rows' places, axis by axis, and each row's weight in the mean.
    pub columns: &'a [f32],
    pub alpha: &'a [f32],
    pub mean: f32,
    /// The prior's deviation, as wide as a prediction takes it.
    pub signal: f32,
    /// The share that is taken off a deviation, and off how much of it at most.
    pub needless: f32,
    pub tried: f32,
    /// A share of the signal's variance, and how much of that a prediction's takes in.
    pub noise: f32,
    pub scatter: f32,
    pub bend: f32,
    pub zero: f64,
    pub slope: f64,
}

#[doc(hidden)]
impl Model<'_, '_> {
    /// None for an output that has no reading.
    pub fn terms(&mut self, output: usize) -> Option<Terms<'_>> {
        let Solution { mean, signal, noise, warp, .. } =
            *self.surrogate.solutions.get(output).filter(|_| !self.surrogate.lacks_all(output))?;
        let Doubt { widening, needless, tried } = self.doubt(output);
        let surrogate = &*self.surrogate;
        let ((kernel, trend, alpha), scale) = (surrogate.learnt(output), surrogate.scales[output]);
        Some(Terms {
            is_gaussian: kernel == Kernel::Gaussian,
            trend,
            weights: surrogate.weights(output),
            columns: surrogate.training.inputs.columns,
            alpha,
            mean,
            signal: widening * signal,
            needless,
            tried: widening * tried,
            noise,
            scatter: if self.noisy >> output & 1 == 0 { noise } else { 0.0 },
            bend: bytemuck::cast(warp),
            zero: surrogate.upward(output, scale.value(0.0)),
            slope: surrogate.upward(output, scale.size()),
        })
    }

    /// Whether a row of [`Terms::columns`] has this output's reading.
    pub fn has_reading(&self, output: usize, row: usize) -> bool {
        let training = &self.surrogate.training;
        output < self.surrogate.models() && row < training.measured && !training.lacks(row, output)
    }

    /// The probe and the output of each lone outlier, which its model has taken for just beyond the others.
    pub fn outliers(&self) -> impl Iterator<Item = (u32, usize)> {
        let (training, scales) = (&self.surrogate.training, &*self.surrogate.scales);
        (0..training.record.outputs.len()).flat_map(move |output| {
            let is_out = move |&(_, reading): &(usize, f64)| scales[output].leaves_out(reading);
            let rows = training.readings(output).enumerate().filter(is_out);
            rows.map(move |(row, _)| (training.probe(row).id, output))
        })
    }

    /// The same of each reading as far out that is believed, only since no probe is near enough to gainsay it.
    pub fn unconfirmed(&self) -> impl Iterator<Item = (u32, usize)> {
        let training = &self.surrogate.training;
        let outputs = (0..training.record.outputs.len()).filter(|_| self.surrogate.options.warp);
        outputs.flat_map(move |output| {
            unconfirmed(training, output).map(move |row| (training.probe(row).id, output))
        })
    }

    /// Whether an output has readings, and all are the same.
    pub fn is_unvaried(&self, output: usize) -> bool {
        let surrogate = &*self.surrogate;
        surrogate.scales.get(output).is_some_and(|scale| scale.is_constant())
            && !surrogate.lacks_all(output)
    }

    /// Where the model puts a setpoint's value.
    pub fn coordinate(&self, setpoint: usize, value: f64) -> Option<f32> {
        Some(self.surrogate.training.record.space.axes.get(setpoint)?.unit(value))
    }
}
