//! Fitting one model: what the user fixed, and how many steps it gets.

use super::{Goals, Surrogate};
use crate::Kernel;
use crate::gp::{Fit, Gaps, Known, Triangle};
use crate::math::{max, sqrt};
use crate::method::scale::Scale;
use crate::method::{Method, Options, Score, Training};
use crate::space::axes_in;

impl Surrogate<'_> {
    /// Whether the method and the study let a model have a trend. PHYSBO's methods keep a model like its
    /// own, a draw knows of no trend, and the model of failures is mostly a step.
    fn may_trend(&self, model: usize, goals: &Goals) -> bool {
        let options = self.options;
        let is_borrowed = match goals {
            Goals::Unified(_) => true,
            Goals::Each(_) => options.method == Method::Hvpi || options.score == Score::Ts,
            Goals::Plain | Goals::Exact => false,
        };
        options.kernel == Kernel::Auto
            && self.output_of(model).is_some()
            && !is_borrowed
            && !options.drifts()
    }

    pub(super) fn fit_model(&mut self, model: usize, goals: &mut Goals, warm: &mut [i16]) {
        let (all, options) = (self.training.record.fixed, self.options);
        let fixed = all
            .chunks_exact(self.training.dimensions() + 3)
            .nth(model)
            .filter(|_| model < self.goals);
        let is_learnt = |count: usize| {
            fixed.is_none_or(|fixed| fixed[..count].iter().all(|value| value.is_nan()))
        };
        let may_warp = self.teach(model, goals, options.warp && is_learnt(3));
        let (training, flat, may_trend) =
            (&self.training, self.scales[model].is_constant(), self.may_trend(model, goals));
        let (rows, dimensions) = (training.inputs.rows, training.width());
        let (count, slot, sign) = (self.taught(model), self.slot(model), self.upward(model, 1.0));
        let gaps = Gaps::new(training, self.taught_output(model));
        let (values, spare) = self.spare.as_flattened_mut().split_at_mut(count);
        let weights = &mut self.weights[model * dimensions..][..dimensions];
        let mut known = fixed.map_or(Known::default(), |fixed| {
            known_from(fixed, sign, &self.scales[model], values, training, weights)
        });
        (known.narrowed, known.scatters) = (narrowing(training), training.record.space.is_table());
        if matches!(goals, Goals::Exact) {
            known.noise = Some(0.0);
        } else if flat && !matches!(goals, Goals::Plain) {
            // Equal readings say nothing of the scale. Assume that there is something to find.
            known.signal = known.signal.or(Some(1.0));
        }
        // In a thin region a trend would reach into the corners.
        let has_trend = may_trend && is_learnt(4) && !flat && known.narrowed.0 == 0;
        let is_searched = matches!(goals, Goals::Each(_)) && options.hedges();
        let mut fit = Fit {
            kernel: self.kernel,
            inputs: training.inputs,
            values,
            gaps,
            known,
            shared_length: options.shared_length,
            may_warp,
            start: (is_searched && has_trend && model < self.goals)
                .then_some(options.initial.min(255) as u8),
            has_trend,
            trusts_readings: is_searched && !known.scatters && !options.drifts(),
            warm,
            weights,
            alpha: &mut self.alpha[model * rows..][..count],
            factor: Triangle(&mut self.factors[slot]),
            spare,
            tick: training.record.space.tick,
        };
        let steps = if flat { 0 } else { steps(options, training, fit.is_cold()) };
        self.solutions[model] = fit.run(steps);
        (self.occupant, self.trends[model]) = (model, fit.trend());
        if model < self.goals {
            self.note_beliefs(model);
        }
    }
}

/// The user's hyperparameters in the model's units. Sets `weights` if the lengths are among them.
#[inline(never)]
fn known_from(
    fixed: &[f64],
    sign: f64,
    scale: &Scale,
    values: &[f32],
    training: &Training,
    weights: &mut [f32],
) -> Known {
    let given = |index: usize| Some(fixed[index]).filter(|value| !value.is_nan());
    let deviation =
        |index| given(index).map(|value| ((value / scale.size()) as f32).clamp(1e-9, 1e6));
    let average = values.iter().sum::<f32>() / values.len() as f32;
    let variance = values.iter().map(|value| (value - average) * (value - average)).sum::<f32>()
        / values.len() as f32;
    let noise = deviation(2);
    // A noise in the user's units means nothing to a model whose signal is still free.
    let signal = deviation(1).or(noise.map(|noise| max(sqrt(variance), noise)));
    for ((weight, axis), length) in
        weights.iter_mut().zip(training.record.space.axes).zip(&fixed[3..])
    {
        let spans = axis.span() / length;
        *weight = ((spans * spans) as f32).min(1e12);
    }
    Known {
        mean: given(0).map(|mean| scale.unit(sign * mean)),
        signal,
        noise: noise
            .zip(signal)
            .map(|(noise, signal)| ((noise / signal) * (noise / signal)).min(1e6)),
        lengths: given(3).map_or(0, |_| training.dimensions()),
        ..Known::default()
    }
}

/// A response is taken to vary over the region that the constraints leave, and not over the whole
/// box. How small that is shows in the scatter of the first probes. The square of it is taken, since
/// such a region also has sharp corners, into which a long length would extrapolate.
#[inline(never)]
fn narrowing(training: &Training) -> (u32, f32) {
    let (space, rows) = (&training.record.space, training.inputs.rows.min(16));
    if !space.is_constrained() {
        return (0, 0.0);
    }
    let varies = |axis: &usize| space.axes[*axis].levels > 1 && !space.axes[*axis].is_categorical();
    let (mut axes, mut variance) = (0_u32, 0.0);
    for at in axes_in(space.constrained_axes()).filter(varies) {
        let axis = &space.axes[at];
        let shares = (0..rows).map(|row| {
            ((training.probe(row).setpoints[at] - axis.min) / (axis.max - axis.min)) as f32
        });
        let (sum, squares) =
            shares.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
        (axes, variance) =
            (axes | 1 << at, variance + (squares - sum * sum / rows as f32) / rows as f32);
    }
    // Uniform draws from the box have a variance of a twelfth.
    let share = 12.0 * variance / axes.count_ones().max(1) as f32;
    if share < 0.7 { (axes, libm::logf(max(0.5 * share, 0.04))) } else { (0, 0.0) }
}

/// How many steps to learn for. With few probes they are cheap, and each probe changes much.
fn steps(options: &Options, training: &Training, cold: bool) -> u32 {
    let rows = training.inputs.rows as u32;
    let per_suggestion = match rows {
        0..20 => 4_u32,
        _ if options.drifts() => 3,
        20..35 => 2,
        _ => 1,
    };
    // Past 128 probes one more hardly moves the optimum, and a step takes long.
    let interval = options.interval.saturating_mul(1 + rows.min(256) / 128);
    let guided = (training.record.count() as u32).saturating_sub(options.initial);
    if cold {
        // How fast a rig drifts is far less known beforehand than any length.
        if options.drifts() { 29 } else { 13 }
    } else if guided.checked_rem(interval) == Some(0) {
        per_suggestion.saturating_mul(options.interval).min(16)
    } else {
        0
    }
}
