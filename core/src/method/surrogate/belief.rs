//! What each row is believed to be worth, and which rows a new probe has to improve on.
//!
//! Under drift, or with a setpoint given, that is what the row would read now and with that setpoint.

use super::Surrogate;
use crate::math::dot;
use crate::{FrontSource, MAX_SETPOINTS};

impl Surrogate<'_> {
    /// What a goal is believed to be worth at a row.
    pub fn belief(&self, goal: usize, row: usize) -> f32 {
        self.beliefs[goal * self.training.inputs.rows + row]
    }

    /// What a value of a goal's model is worth.
    pub fn worth(&self, goal: usize, value: f32) -> f32 {
        self.aim(goal).map_or(value, |aim| -(value - aim).abs())
    }

    /// The rows that a new probe has to improve on.
    pub fn contenders(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.training.inputs.rows).filter(|&row| self.belief(0, row).to_bits() != OUT.to_bits())
    }

    /// A model's mean at a row, as it would be now. It uses the start of `spare`.
    pub fn mean_at(&mut self, model: usize, row: usize) -> f32 {
        let training = self.training;
        self.mean_of(model, &|axis| training.as_if_now(row, axis))
    }

    /// The same at any place.
    pub fn mean_of(&mut self, model: usize, place: &dyn Fn(usize) -> f32) -> f32 {
        self.training.record.tick();
        let solution = self.solutions[model];
        let (covariance, alpha, _, spare) = self.parts(model);
        let correlations = &mut spare.as_flattened_mut()[..alpha.len()];
        covariance.correlations(place, correlations);
        solution.warp.undo(solution.mean + dot(correlations, alpha))
    }

    /// Stores a goal's belief at each row. Its values are still at the start of `spare`.
    #[inline(never)]
    pub(super) fn note_beliefs(&mut self, goal: usize) {
        let (rows, solution) = (self.training.inputs.rows, self.solutions[goal]);
        let direct = if self.training.is_conditioned() { 0 } else { self.training.whole };
        let is_measured = self.options.front == FrontSource::Measured;
        for row in 0..rows {
            let mean = if row >= direct {
                self.mean_at(goal, row)
            } else {
                let reading = self.spare.as_flattened()[row];
                let miss = solution.noise * self.alpha[goal * rows + row];
                match self.goals > 1 && (is_measured || miss.abs() < SLIGHT * solution.signal) {
                    true => reading,
                    false => solution.warp.undo(solution.warp.apply(reading) - miss),
                }
            };
            self.beliefs[goal * rows + row] = self.worth(goal, mean);
        }
    }

    /// Keeps the rows that are feasible or pending. One that lacks a reading counts only while no
    /// other does.
    #[inline(never)]
    pub(super) fn choose_contenders(&mut self) {
        let (training, mut has_whole) = (self.training, false);
        for row in 0..training.inputs.rows {
            let is_due = row < training.whole || row >= training.answered;
            let contends = (is_due || (row < training.measured && !has_whole))
                && match training.is_conditioned() {
                    true => self.would_be_feasible(row),
                    false => training.record.breaks_no_limit(&training.probe(row)),
                };
            has_whole |= contends && row < training.whole;
            if !contends {
                self.beliefs[row] = OUT;
            }
        }
    }

    fn would_be_feasible(&mut self, row: usize) -> bool {
        let (record, probe) = (self.training.record, self.training.probe(row));
        let point = &mut [0.0; MAX_SETPOINTS][..probe.setpoints.len()];
        for (axis, value) in point.iter_mut().enumerate() {
            *value = record.space.given(axis).unwrap_or(probe.setpoints[axis]);
        }
        (point == probe.setpoints || record.space.first_broken(point).is_none())
            && (self.goals..).zip(record.limits()).all(|(model, limit)| {
                let mean = self.mean_at(model, row);
                limit.admits(self.scales[model].value(mean))
            })
    }
}

/// On a front, a reading that its model misses by less than this share of the signal is believed as it is. So equal
/// readings stay equal, and rounding does not lift a beaten probe onto the front, and its reference with it.
const SLIGHT: f32 = 0.003;

/// The belief of a row that does not contend.
const OUT: f32 = f32::NEG_INFINITY;
