//! The models of one suggestion: the goals, one for each limit, and one for where the rig fails.
//!
//! Each has its own Cholesky factor if memory allows. If not, the last ones share a matrix and
//! factor it again when their turn comes, which gives the same bits.

mod belief;
mod learn;
mod tail;
mod teach;
mod witness;

use super::cliffs::Cliffs;
use super::gain::Rays;
use super::scale::Scale;
use super::{Options, Training};
use crate::gp::{self, Covariance, Gaps, Solution, Trend, Triangle, triangle_len};
use crate::math::{LANES, Lanes, Random, lanes, max, sqrt};
use crate::memory::{Carver, Size, words_for};
use crate::{Error, Kernel, MAX_LIMITS, MAX_OBJECTIVES};

/// What the first models stand for.
pub enum Goals<'a> {
    /// One for each objective, to search with. The cliffs are found beforehand: in the depth of a fit, a small
    /// board has no stack left for that.
    Each(&'a Cliffs),
    /// One for each objective, to read: a constant one is not made to look uncertain.
    Plain,
    /// The same, but as if there were no noise.
    Exact,
    /// One for z.
    Unified(&'a mut Random),
}

pub struct Surrogate<'a> {
    pub training: Training<'a>,
    pub options: &'a Options,
    /// How many models stand for the objectives. Those of the limits follow.
    pub goals: usize,
    pub unified: bool,
    kernel: Kernel,
    trends: [Trend; MAX_OBJECTIVES + MAX_LIMITS + 1],
    pub scales: &'a mut [Scale],
    pub solutions: &'a mut [Solution],
    /// Room for a `Lanes` for each row and objective, free between calls.
    pub spare: &'a mut [Lanes],
    weights: &'a mut [f32],
    alpha: &'a mut [f32],
    /// The gain takes over their memory.
    pub beliefs: &'a mut [f32],
    factors: &'a mut [f32],
    /// The model whose factor is in the last matrix.
    occupant: usize,
}

const fn spare_len(rows: usize, inputs: usize, objectives: usize) -> usize {
    let fitting = (3 * rows + inputs + 1).div_ceil(LANES);
    let scoring = (rows + 2) * if objectives <= 3 { objectives } else { 1 };
    if fitting > scoring { fitting } else { scoring }
}

/// One more row is for the front's reference.
const fn beliefs_len(rows: usize, goals: usize) -> usize {
    let (own, rays) = (goals * (rows + 1), Rays::floats(rows, goals));
    if goals > 3 && rays > own { rays } else { own }
}

/// The variance that is left of the prior's never counts as less than this.
const LEAST_VARIANCE: f32 = 1e-7;

impl<'a> Surrogate<'a> {
    pub const fn words(size: Size) -> usize {
        let (rows, models) = (size.probes, size.models());
        words_for::<Scale>(models)
            + words_for::<Solution>(models)
            + words_for::<Lanes>(spare_len(rows, size.inputs(), size.objectives))
            + words_for::<f32>(models * size.inputs())
            + words_for::<f32>(models * rows)
            + words_for::<f32>(beliefs_len(rows, size.objectives))
            + words_for::<f32>(triangle_len(rows))
    }

    /// Takes all memory that is left. Fitting is a step of its own, so that no copy of this is on the stack by then.
    #[inline(never)]
    pub fn reserve(
        training: Training<'a>,
        options: &'a Options,
        unified: bool,
        mut carver: Carver<'a>,
    ) -> Result<Self, Error> {
        let (record, rows, dimensions) = (training.record, training.inputs.rows, training.width());
        let goal_count = if unified { 1 } else { record.objectives };
        let failures = training.answered > training.measured;
        let models = goal_count + record.limits().len() + usize::from(failures);
        let surrogate = Self {
            training,
            options,
            goals: goal_count,
            kernel: options.kernel,
            trends: [Trend::NONE; _],
            unified,
            scales: carver.take(models)?,
            solutions: carver.take(models)?,
            spare: carver.take(spare_len(rows, dimensions, record.objectives))?,
            weights: carver.take(models * dimensions)?,
            alpha: carver.take(models * rows)?,
            beliefs: carver.take(beliefs_len(rows, goal_count))?,
            factors: carver.rest(),
            occupant: 0,
        };
        if training.measured == 0 {
            return Err(Error::TooFewMeasurements);
        } else if surrogate.factors.len() < triangle_len(rows) {
            return Err(Error::OutOfMemory);
        }
        Ok(surrogate)
    }

    /// Fits every model, starting from `warm` and updating it.
    #[inline(never)]
    pub fn fit(&mut self, mut goals: Goals, warm: &mut [i16]) {
        let length = gp::warm_len(self.training.width());
        let is_open =
            self.kernel == Kernel::Auto && self.goals > 1 && self.training.record.is_all_learnt();
        if is_open && warm.chunks_exact(length).take(self.goals).all(gp::looks_noisy) {
            self.kernel = Kernel::Gaussian;
        }
        let states = warm.chunks_exact_mut(length);
        for (model, warm) in states.enumerate().take(self.models()) {
            self.fit_model(model, &mut goals, warm);
        }
        self.choose_contenders();
    }

    pub fn models(&self) -> usize {
        self.solutions.len()
    }

    /// The output that a model stands for; none for the model of failures.
    pub fn output_of(&self, model: usize) -> Option<usize> {
        let record = self.training.record;
        let output =
            if model < self.goals { model } else { model - self.goals + record.objectives };
        (output < record.outputs.len()).then_some(output)
    }

    /// The output whose readings a model is taught: none for z either.
    fn taught_output(&self, model: usize) -> Option<usize> {
        self.output_of(model).filter(|_| !(self.unified && model == 0))
    }

    /// Whether a model has not a single reading.
    pub fn lacks_all(&self, model: usize) -> bool {
        Gaps::new(&self.training, self.taught_output(model)).present(self.training.measured) == 0
    }

    /// The reading that a goal aims at, in its model's units.
    pub fn aim(&self, goal: usize) -> Option<f32> {
        let target = self.training.record.outputs[self.taught_output(goal)?].target()?;
        Some(self.scales[goal].unit(target))
    }

    /// Between the sign of a model's values and the user's.
    pub fn upward(&self, model: usize, value: f64) -> f64 {
        self.taught_output(model)
            .map_or(value, |output| self.training.record.outputs[output].upward(value))
    }

    /// How many rows a model learns from.
    fn taught(&self, model: usize) -> usize {
        if self.output_of(model).is_some() {
            self.training.measured
        } else {
            self.training.answered
        }
    }

    /// 1/ℓ² on each axis.
    pub fn weights(&self, model: usize) -> &[f32] {
        &self.weights[model * self.training.width()..][..self.training.width()]
    }

    /// A model's kernel, its polynomial's share, and each row's weight in its mean.
    pub fn learnt(&self, model: usize) -> (Kernel, f32, &[f32]) {
        let rows = self.training.inputs.rows;
        (self.kernel, self.trends[model].share(), &self.alpha[model * rows..][..rows])
    }

    fn slot(&self, model: usize) -> core::ops::Range<usize> {
        let length = triangle_len(self.training.inputs.rows);
        let start = length * model.min(self.factors.len() / length - 1);
        start..start + length
    }

    /// A model's parts. The factor is its own only after [`restore_factor`](Self::restore_factor).
    fn parts(&mut self, model: usize) -> (Covariance<'_>, &mut [f32], Triangle<'_>, &mut [Lanes]) {
        let (inputs, dimensions) = (self.training.inputs, self.training.width());
        let (slot, taught) = (self.slot(model), self.taught(model));
        let covariance = Covariance {
            kernel: self.kernel,
            inputs,
            weights: &self.weights[model * dimensions..][..dimensions],
            gaps: Gaps::new(&self.training, self.taught_output(model)),
            trend: self.trends[model].share(),
        };
        let factor = Triangle(&mut self.factors[slot]);
        (covariance, &mut self.alpha[model * inputs.rows..][..taught], factor, self.spare)
    }

    /// Factors a model again, if another has taken its matrix.
    fn restore_factor(&mut self, model: usize) {
        if model != self.occupant && self.slot(model) == self.slot(self.occupant) {
            self.factor(model, self.solutions[model].noise);
        }
    }

    /// Gives the noise that it took.
    #[inline(never)]
    fn factor(&mut self, model: usize, noise: f32) -> f32 {
        if self.slot(model) == self.slot(self.occupant) {
            self.occupant = model;
        }
        let tick = self.training.record.space.tick;
        let (covariance, _, mut factor, _) = self.parts(model);
        covariance.factor(noise, covariance.inputs.rows, &mut factor, tick)
    }

    /// The mean and deviation at a block, in warped units. Unless `exact`, the deviation is an
    /// upper bound that takes no solve.
    pub fn posterior(&mut self, model: usize, block: &[Lanes], exact: bool) -> (Lanes, Lanes) {
        self.training.record.tick();
        if exact {
            self.restore_factor(model);
        }
        self.restored_posterior(model, block, exact)
    }

    /// Never inlined, so that its frame is not on the stack while a factor is restored.
    #[inline(never)]
    fn restored_posterior(&mut self, model: usize, block: &[Lanes], exact: bool) -> (Lanes, Lanes) {
        let Solution { mean, signal, noise, .. } = self.solutions[model];
        let (covariance, alpha, factor, spare) = self.parts(model);
        let correlations = &mut spare[..covariance.inputs.rows];
        covariance.block_correlations(block, correlations);
        let shift = gp::mean_shift(correlations, alpha);
        let mut explained = match covariance.trend > 0.0 {
            true => lanes(|_| 0.0),
            false => gp::least_explained(correlations, noise),
        };
        let prior = covariance.variance(block);
        if exact {
            let solved = gp::explained_variance(factor.0, correlations);
            explained = lanes(|l| max(solved[l], explained[l]));
        }
        (
            lanes(|l| mean + shift[l]),
            lanes(|l| signal * sqrt(max(prior[l] - explained[l], LEAST_VARIANCE))),
        )
    }

    /// Treats the goals' means at the probes as if they had been measured with little noise
    /// (Forrester, Keane and Bressloff, 2006). Noise leaves a probe's own value uncertain, and that
    /// would draw the search back to places that can add nothing to the front.
    pub fn reinterpolate(&mut self) {
        for model in 0..self.goals {
            let noise = self.solutions[model].noise;
            if noise > 1e-3 {
                self.solutions[model].noise = self.factor(model, noise * 0.02);
            }
        }
    }

    /// Conditions a draw from the prior on the data (Matheron's rule). From here on the first
    /// model's mean plus [`prior_draw`](Self::prior_draw) is a draw from its posterior.
    pub fn begin_draw(&mut self, random: &mut Random) -> u64 {
        let (seed, Solution { signal, noise, .. }) = (random.seed(), self.solutions[0]);
        let tick = self.training.record.space.tick;
        self.restore_factor(0);
        let (covariance, alpha, factor, spare) = self.parts(0);
        let draw = &mut spare.as_flattened_mut()[..alpha.len()];
        draw.iter_mut().for_each(|value| *value = sqrt(noise) * random.normal());
        gp::add_prior_sample(
            &covariance,
            seed,
            |row, axis| covariance.inputs.column(axis).get(row).copied().unwrap_or(0.0),
            draw,
            tick,
        );
        covariance.gaps.fill(draw, 0.0);
        factor.solve(draw);
        factor.solve_transposed(draw);
        crate::math::add_scaled(alpha, -signal, draw);
        seed
    }

    /// The prior draw at blocks of candidates.
    #[inline(never)]
    pub fn prior_draw(&mut self, seed: u64, points: &[Lanes], draws: &mut [Lanes]) {
        let (dimensions, signal) = (self.training.dimensions(), self.solutions[0].signal);
        let draws = draws.as_flattened_mut();
        let place = |point: usize, axis: usize| {
            let lanes = points.get(point / LANES * dimensions + axis).filter(|_| axis < dimensions);
            lanes.map_or(0.0, |lanes| lanes[point % LANES])
        };
        draws.fill(0.0);
        let tick = self.training.record.space.tick;
        gp::add_prior_sample(&self.parts(0).0, seed, place, draws, tick);
        draws.iter_mut().for_each(|draw| *draw *= signal);
    }
}
