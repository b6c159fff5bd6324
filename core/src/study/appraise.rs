//! Which probes to recommend, once replicates, noise, drift and wild readings are allowed for.

use super::model::fit_afresh;
use super::work::with_shared;
use super::{Model, Study};
use crate::error::require_experiments;
use crate::method::{Goals, Rows, Surrogate};
use crate::pareto::beats;
use crate::record::{Record, is_absent};
use crate::{Error, FrontSource, Kernel, MAX_LIMITS, MAX_OBJECTIVES, Options, State, gp};

const MOST_OUTPUTS: usize = MAX_OBJECTIVES + MAX_LIMITS;
/// Without replicates, readings count as noisy only from so many on, if noise explains them better
/// by this logarithm of the odds, and if this share of them scatter. A rough response is no noisy one.
const FEWEST_NOISY: usize = 12;
const NOISY_ODDS: f32 = 6.0;
const NOISY_SHARE: f32 = 0.55;

/// The probes as a study judges them. See [`Study::appraise`].
pub struct Appraisal<'m, 'a, 'b> {
    model: &'m mut Model<'a, 'b>,
    /// For each probe, whether it is on the front.
    front: &'m [u8],
}

impl<'a, 'b> Appraisal<'_, 'a, 'b> {
    /// Whether a probe is feasible, has no wild reading, and is dominated by no other such probe.
    pub fn is_on_front(&self, id: u32) -> bool {
        self.front.get((id as usize).wrapping_sub(1)) == Some(&1)
    }

    /// Whether an objective or limit is judged by its model's means, and not by its readings: if
    /// replicates differ, if the readings are plainly noisy or were said to be, and under drift.
    pub fn is_modelled(&self, output: usize) -> bool {
        output < MOST_OUTPUTS && self.model.appraised >> output & 1 == 1
    }

    /// How the readings of an output rise with time beyond what the setpoints explain, in standard
    /// errors. On a steady rig it is seldom beyond 3 to either side.
    pub fn trend(&mut self, output: usize) -> f64 {
        let surrogate = &mut *self.model.surrogate;
        if output >= surrogate.models() || surrogate.scales[output].is_constant() {
            return 0.0;
        }
        let trend = Some(surrogate.trend(output)).filter(|trend| trend.is_finite());
        surrogate.upward(output, trend.unwrap_or(0.0).into())
    }

    /// The models behind it.
    pub fn model(&mut self) -> &mut Model<'a, 'b> {
        self.model
    }
}

impl Study<'_> {
    /// Fits the models, judges every probe, and lends the outcome to `read`. With readings that have
    /// no noise, the front is that of [`is_on_front`](Self::is_on_front).
    ///
    /// ```
    /// # use paretino_core::{Goal, Setpoint, Shape, Study};
    /// # let mut memory = [0; Shape::new(10, 1, 1).words()];
    /// # let mut study = Study::new(&mut memory, 10, 1)?;
    /// # study.add_setpoint("x", Setpoint::continuous(0.0, 1.0))?;
    /// # study.add_objective("y", Goal::Max)?;
    /// for (x, readings) in [(0.2, [5.0, 12.0, 4.0, 5.0]), (0.8, [9.0, 10.0, 9.0, 10.0])] {
    ///     readings.iter().try_for_each(|&y| study.add(&[x], &[y]).map(drop))?;
    /// }
    /// let front = study.appraise(&mut || (), |all| Ok([2, 5].map(|id| all.is_on_front(id))))?;
    /// assert_eq!(front, [false, true]);
    /// # Ok::<(), paretino_core::Error>(())
    /// ```
    #[inline(never)]
    pub fn appraise<T>(
        &mut self,
        tick: &mut dyn FnMut(),
        read: impl FnOnce(&mut Appraisal) -> Result<T, Error>,
    ) -> Result<T, Error> {
        require_experiments("this device leaves out appraisals")?;
        self.require_described()?;
        let (length, sure) = (self.warm_len(), self.surely_modelled(tick));
        let mut modelled = sure;
        let (record, options, mut carver) = self.split();
        with_shared(tick, |tick| {
            let record = record.with_tick(tick);
            // Beside a trend, short lengths could stand in for noise.
            let kernel =
                if options.kernel == Kernel::Auto { Kernel::Matern52 } else { options.kernel };
            let plain = Options { kernel, ..*options };
            let mut weigh = |goals, each: &mut dyn FnMut(&mut Surrogate, usize)| {
                fit_afresh(record, &plain, (Rows::Learnt, goals, length), carver.lend(), |model| {
                    (0..record.outputs.len()).for_each(|output| each(model.surrogate, output));
                    Ok(())
                })
            };
            // A table's row is read once, and keeps what it reads.
            let mut odds = [None; MOST_OUTPUTS];
            let is_open =
                !record.space.is_table() && !options.drift && options.front == FrontSource::Model;
            if record.count() >= FEWEST_NOISY && is_open {
                weigh(Goals::Plain, &mut |fitted, output| {
                    let scatters = fitted.training.measured >= FEWEST_NOISY
                        && fitted.share_scattered(output) >= NOISY_SHARE;
                    odds[output] =
                        (scatters && modelled >> output & 1 == 0).then(|| fitted.evidence(output));
                })?;
            }
            if odds.iter().any(Option::is_some) {
                weigh(Goals::Exact, &mut |fitted, output| {
                    let is_noisy =
                        odds[output].is_some_and(|own| own - fitted.evidence(output) > NOISY_ODDS);
                    modelled |= u32::from(is_noisy) << output;
                })?;
            }
            let front = carver.take(record.count())?;
            fit_afresh(
                record,
                options,
                (Rows::Measured, Goals::Plain, length),
                carver.lend(),
                |model| {
                    find_front(model.surrogate, modelled, front);
                    (model.noisy, model.appraised) = (sure, modelled);
                    read(&mut Appraisal { model, front })
                },
            )
        })
    }

    /// Whether [`appraise`](Self::appraise) is likely to find another front than the readings give. It
    /// fits nothing, and goes by the fits of the last suggestion.
    pub fn needs_appraisal(&self) -> bool {
        self.needs_appraisal_with(&mut || ())
    }

    /// The same, calling `tick` often on the way. No stable interface.
    #[doc(hidden)]
    pub fn needs_appraisal_with(&self, tick: &mut dyn FnMut()) -> bool {
        let unknown = self.options.unifies(self.objective_count());
        crate::EXPERIMENTS
            && (self.surely_modelled(tick) != 0
                || self.wild_with(tick).next().is_some()
                || (self.probe_count() as usize >= FEWEST_NOISY
                    && (unknown
                        || self.inheritance().take(self.output_count()).any(gp::may_be_noisy))))
    }

    /// The outputs that go by their models whatever those are like.
    pub(super) fn surely_modelled(&self, tick: &mut dyn FnMut()) -> u32 {
        let record = self.record();
        if self.options.drift {
            return u32::MAX;
        }
        let fixed = record.fixed.chunks_exact(record.space.axes.len() + 3).enumerate();
        let said =
            fixed.filter(|(_, fixed)| fixed[2] > 0.0 && !self.options.unifies(record.objectives));
        said.fold(differing_replicates(&record, tick), |mask, (output, _)| mask | 1 << output)
    }
}

/// A bit for each output that has read differently at the same setpoints.
fn differing_replicates(record: &Record, tick: &mut dyn FnMut()) -> u32 {
    let (measured, mut mask) = (record.probes().filter(|probe| probe.state == State::Measured), 0);
    for probe in measured.clone() {
        tick();
        let earlier = measured.clone().take_while(|other| other.id < probe.id);
        for twin in
            earlier.filter(|other| record.space.same_point(other.setpoints, probe.setpoints))
        {
            for (output, (&a, &b)) in probe.values.iter().zip(twin.values).enumerate() {
                mask |= u32::from(a != b && !is_absent(a) && !is_absent(b)) << output;
            }
        }
    }
    mask
}

fn find_front(surrogate: &mut Surrogate, modelled: u32, front: &mut [u8]) {
    let (training, is_modelled) = (surrogate.training, |output: usize| modelled >> output & 1 == 1);
    let (record, rows) = (training.record, training.inputs.rows);
    let place = |row| training.probe(row).id as usize - 1;
    front.fill(0);
    for row in 0..training.whole {
        // A limit must hold by its reading and by its model, so that no lucky reading passes.
        let mut is_inside = record.breaks_no_limit(&training.probe(row));
        for output in (0..record.outputs.len()).filter(|&output| is_modelled(output)) {
            // Computed from the place alone, so that replicates tie exactly.
            let mean = surrogate.mean_at(output, row);
            if output < record.objectives {
                surrogate.beliefs[output * rows + row] = surrogate.worth(output, mean);
            } else {
                is_inside &= record.outputs[output].admits(surrogate.scales[output].value(mean));
            }
        }
        front[place(row)] = is_inside.into();
    }
    let worth = |row, objective| match is_modelled(objective) {
        true => surrogate.belief(objective, row).into(),
        false => record.outputs[objective].merit(training.probe(row).values[objective]),
    };
    for row in 0..training.whole {
        let dominates =
            |other| beats((0..record.objectives).map(|at| (worth(other, at), worth(row, at))));
        if (0..training.whole).any(|other| front[place(other)] == 1 && dominates(other)) {
            front[place(row)] = 0;
        }
        record.tick();
    }
}
