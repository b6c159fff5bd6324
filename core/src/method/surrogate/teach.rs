//! What each model is taught: a value for each row, and the scale that they are on.

use super::{Goals, Surrogate, tail};
use crate::gp::Gaps;
use crate::math::max;
use crate::method::Training;
use crate::method::cliffs::Cliffs;
use crate::method::remote::Extremes;
use crate::method::scale::Scale;
use crate::method::unify::unify;

impl Surrogate<'_> {
    /// Puts the values at the start of `spare`, notes their scale, and says whether they may be bent.
    #[inline(never)]
    pub(super) fn teach(&mut self, model: usize, goals: &mut Goals, may_warp: bool) -> bool {
        let (count, output) = (self.taught(model), self.output_of(model));
        let (is_searched, cliffs) = match goals {
            Goals::Each(cliffs) => (true, *cliffs),
            _ => (false, &Cliffs::NONE),
        };
        let values = &mut self.spare.as_flattened_mut()[..count];
        let (scale, may_warp) = match (goals, output) {
            (_, None) => {
                failures(&self.training, cliffs, values);
                (Scale::UNIT, false)
            }
            (Goals::Unified(random), _) if model == 0 => {
                unify(&self.training, self.options, random, values);
                let scale = Scale::spanning(&mut values.iter().map(|&z| z.into()), false);
                values.iter_mut().for_each(|z| *z = scale.clipped((*z).into()));
                (scale, false)
            }
            (_, Some(output)) => self.readings(output, is_searched && model < self.goals, may_warp),
        };
        self.scales[model] = scale;
        may_warp && !scale.is_constant()
    }

    fn readings(&mut self, output: usize, is_sought: bool, mut may_warp: bool) -> (Scale, bool) {
        let training = &self.training;
        let values = &mut self.spare.as_flattened_mut()[..training.measured];
        let extremes = Extremes::of(training, output);
        may_warp &= extremes != Extremes::Explained;
        let may_rein_in = may_warp && extremes == Extremes::Surrounded;
        let mut scale = Scale::spanning(&mut training.readings(output), may_rein_in);
        values
            .iter_mut()
            .zip(training.readings(output))
            .for_each(|(value, reading)| *value = scale.clipped(reading));
        // A lone bad reading may be a slip, and at the bottom it would dig a hole in the front. If
        // it is real, a second one soon shows that.
        let is_lone = |reading| scale.unit(reading) < -1.001;
        if let Some(row) = training.readings(output).position(is_lone).filter(|_| is_sought) {
            values[row] = from_neighbours(training, values, row);
        }
        let (gaps, sought) = (Gaps::new(training, Some(output)), &training.record.outputs[output]);
        gaps.fill(values, 0.0);
        // A bent posterior is straightened on its upper side alone, and a target has two.
        may_warp &= sought.target().is_none();
        // The front itself reaches down the tail with more goals, a given setpoint or drift.
        let has_tail = self.goals <= 2 && !training.is_conditioned();
        if is_sought && may_warp && has_tail && self.options.hedges() {
            let kept = sought.reference().map_or(0.0, |given| scale.unit(sought.upward(given)));
            if let Some(bottom) = tail::draw_in(values, gaps.median(values), kept) {
                scale = scale.part(-bottom);
            }
        }
        (scale, may_warp)
    }
}

/// 0 for a reading and −1 for none. Where there is a cliff, each reading also tells how near its
/// edge is: the values fall with the logarithm of the depth, and cross −½ at the edge.
#[inline(never)]
fn failures(training: &Training, cliffs: &Cliffs, values: &mut [f32]) {
    for (row, value) in values.iter_mut().enumerate() {
        // Each row stays clearly on its own side, and a wild reading does not set the scale.
        let depth = match cliffs.depth(training.record, &training.probe(row)) {
            depth if row < training.measured => depth.min(0.9),
            depth if depth > 1.0 => depth.clamp(1.5, 30.0),
            _ => {
                *value = -1.0;
                continue;
            }
        };
        *value = 0.0 - libm::logf(1.0 + depth) * (0.5 / core::f32::consts::LN_2);
    }
}

/// What the other rows suggest for one: their mean, weighed by the inverse fourth power of the distance.
#[inline(never)]
fn from_neighbours(training: &Training, values: &[f32], row: usize) -> f32 {
    let (mut sum, mut total) = (0.0, 0.0);
    for (other, value) in
        values.iter().enumerate().filter(|(other, value)| *other != row && value.is_finite())
    {
        let squared = training.squared_distance(row, other, 1e-4);
        let weight = 1.0 / (squared * squared);
        (sum, total) = (sum + weight * value, total + weight);
    }
    sum / max(total, f32::MIN_POSITIVE)
}
