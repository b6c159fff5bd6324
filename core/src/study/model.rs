//! Looking into the models: predictions for people, and the method's own numbers for checks.

use super::Study;
use super::doubt::Doubt;
use super::work::{copy_warm, with_shared};
use crate::error::require;
use crate::gp::{Readings, Solution};
use crate::math::{LANES, Lanes, Random, lanes, sqrt};
use crate::memory::Carver;
use crate::method::unify::unify;
use crate::method::{Acquisition, Goals, Merit, Rows, Surrogate, Training};
use crate::record::Record;
use crate::{Error, MAX_LIMITS, MAX_OBJECTIVES, Options};

/// A predicted value and its uncertainty, in the user's units.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Estimate {
    /// The posterior mean; the median if the response was bent by a logarithm.
    pub mean: f64,
    /// One standard deviation; half the central 68 % if the response was bent.
    pub deviation: f64,
}

/// What the method makes of one candidate.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// What the search maximises.
    pub score: f64,
    estimates: [Estimate; MAX_OBJECTIVES],
    count: usize,
}

impl Assessment {
    /// The posterior behind the score: of each objective, or of z under NDS and ParEGO. A search
    /// understates how bad the hopeless places are; [`Model::predict`] does not.
    pub fn estimates(&self) -> &[Estimate] {
        &self.estimates[..self.count]
    }
}

/// A model of each objective and limit, fitted to all measurements. See [`Study::with_model`].
pub struct Model<'a, 'b> {
    pub(super) surrogate: &'a mut Surrogate<'b>,
    block: &'a mut [Lanes],
    /// A bit for each output whose scatter is known to be noise. In any other it may be the response's own.
    pub(super) noisy: u32,
    /// A bit for each that an appraisal judges by its model. Its terms stay those of a plain prediction.
    pub(super) appraised: u32,
    /// For each output, once a deviation has been asked for.
    doubts: [Option<Doubt>; MAX_OBJECTIVES + MAX_LIMITS],
}

impl Model<'_, '_> {
    /// The value of an objective or limit at `setpoints`; under drift, as it is now. The deviation leaves
    /// out the readings' scatter only once that is known to be noise: if it is fixed, or replicates differ.
    pub fn predict(&mut self, output: usize, setpoints: &[f64]) -> Result<Estimate, Error> {
        self.place(output, setpoints, 0)?;
        let (mean, deviation) = self.surrogate.posterior(output, self.block, true);
        Ok(self.prediction(output, mean[0], deviation[0]))
    }

    /// [`predict`](Self::predict) at each of many points, which share their solves. No stable interface.
    #[doc(hidden)]
    pub fn predict_each(
        &mut self,
        output: usize,
        points: &[&[f64]],
        mut take: impl FnMut(Estimate),
    ) -> Result<(), Error> {
        for points in points.chunks(LANES) {
            for (lane, point) in points.iter().enumerate() {
                self.place(output, point, lane)?;
            }
            let (means, deviations) = self.surrogate.posterior(output, self.block, true);
            for (&mean, deviation) in means.iter().zip(deviations).take(points.len()) {
                take(self.prediction(output, mean, deviation));
            }
        }
        Ok(())
    }

    fn prediction(&mut self, output: usize, mean: f32, deviation: f32) -> Estimate {
        let Solution { signal, noise, .. } = self.surrogate.solutions[output];
        let deviation = match (self.noisy | self.appraised) >> output & 1 {
            0 => sqrt(deviation * deviation + signal * signal * noise),
            _ => deviation,
        };
        let deviation = self.doubt(output).apply(deviation);
        self.estimate(output, (mean, deviation))
    }

    pub(super) fn doubt(&mut self, output: usize) -> Doubt {
        let Some(known) = self.doubts.get_mut(output) else { return Doubt::NONE };
        *known.get_or_insert_with(|| Doubt::of(self.surrogate, output))
    }

    /// The mean of [`predict`](Self::predict) alone, but for rounding. It takes far less time.
    pub fn mean(&mut self, output: usize, setpoints: &[f64]) -> Result<f64, Error> {
        self.place(output, setpoints, 0)?;
        let mean = self
            .surrogate
            .mean_of(output, &|axis| self.block.get(axis).map_or(0.0, |lanes| lanes[0]));
        Ok(self.surrogate.upward(output, self.surrogate.scales[output].value(mean)))
    }

    fn place(&mut self, output: usize, setpoints: &[f64], lane: usize) -> Result<(), Error> {
        require(output < self.surrogate.models(), "there is no such output")?;
        if self.surrogate.lacks_all(output) {
            return Err(Error::TooFewMeasurements);
        }
        place(self.surrogate.training.record, setpoints, self.block, lane)
    }

    /// What a model that has not seen a measured probe expects it to read, noise included.
    /// The hyperparameters stay those learnt from all probes.
    pub fn leave_one_out(&mut self, output: usize, id: u32) -> Result<Estimate, Error> {
        require(output < self.surrogate.models(), "there is no such output")?;
        let training = self.surrogate.training;
        let row = (0..training.measured)
            .find(|&row| training.probe(row).id == id && !training.lacks(row, output))
            .ok_or(Error::UnknownProbe(id))?;
        let reading = training.record.outputs[output].upward(training.probe(row).values[output]);
        let reading = self.surrogate.scales[output].clipped(reading);
        let (miss, deviation) = self.surrogate.miss_left_out(output, row);
        let mean = self.surrogate.solutions[output].warp.apply(reading) - miss;
        Ok(self.estimate(output, (mean, deviation)))
    }

    fn estimate(&self, output: usize, (mean, deviation): (f32, f32)) -> Estimate {
        let (scale, warp) = (self.surrogate.scales[output], self.surrogate.solutions[output].warp);
        let spread = warp.undo(mean + deviation) - warp.undo(mean - deviation);
        Estimate {
            mean: self.surrogate.upward(output, scale.value(warp.undo(mean))),
            deviation: 0.5 * f64::from(spread) * scale.size(),
        }
    }
}

impl Study<'_> {
    /// Fits a model to the measurements so far and lends it to `read`. Later suggestions are not affected.
    ///
    /// ```
    /// # use paretino_core::{Goal, Setpoint, Shape, Study};
    /// # let mut memory = [0; Shape::new(10, 1, 1).words()];
    /// # let mut study = Study::new(&mut memory, 10, 1)?;
    /// # study.add_setpoint("x", Setpoint::continuous(0.0, 4.0))?;
    /// # study.add_objective("y", Goal::Max)?;
    /// for x in [0.0, 1.0, 2.0, 3.0, 4.0] {
    ///     study.add(&[x], &[2.0 * x])?;
    /// }
    /// let estimate = study.with_model(&mut || (), |model| model.predict(0, &[2.5]))?;
    /// assert!((estimate.mean - 5.0).abs() < 0.1);
    /// # Ok::<(), paretino_core::Error>(())
    /// ```
    #[inline(never)]
    pub fn with_model<T>(
        &mut self,
        tick: &mut dyn FnMut(),
        read: impl FnOnce(&mut Model) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.require_described()?;
        let (length, noisy) = (self.warm_len(), self.surely_modelled(tick));
        let (record, options, mut carver) = self.split();
        with_shared(tick, |tick| {
            let task = (Rows::Measured, Goals::Plain, length);
            fit_afresh(record.with_tick(tick), options, task, carver.lend(), |model| {
                model.noisy = noisy;
                read(model)
            })
        })
    }

    /// How the next suggestion would score a candidate at `setpoints`, unless noise sends it beside the front.
    #[inline(never)]
    pub fn assess(
        &mut self,
        setpoints: &[f64],
        tick: &mut dyn FnMut(),
    ) -> Result<Assessment, Error> {
        self.require_runnable()?;
        let (mut random, length) = (self.method_random(), self.warm_len());
        let (sections, mut carver) = self.store.split();
        let (predicate, options) = (self.predicate, &self.options);
        with_shared(tick, |tick| {
            let (mut record, mut carver) = (Record::new(sections, predicate), carver.lend());
            record.space.tick = tick;
            let (warm, block) =
                (copy_warm(sections, length, &mut carver)?, carver.take(record.space.axes.len())?);
            place(&record, setpoints, block, 0)?;
            let training = Training::gather(&record, options, Rows::Searched, &mut carver)?;
            let mut fitted = Acquisition::reserve(training, options, carver);
            let acquisition = fitted.as_mut().map_err(|error| *error)?;
            acquisition.fit(&mut random, warm, None);
            assessment(acquisition, block, setpoints)
        })
    }

    /// The value z that NDS or ParEGO gives each measured probe for the next suggestion. Beyond three
    /// objectives, any other method gives ParEGO's.
    pub fn unified(&mut self) -> Result<&[f32], Error> {
        self.unified_with(&mut || ())
    }

    /// The same, calling `tick` often on the way. No stable interface.
    #[doc(hidden)]
    pub fn unified_with(&mut self, tick: &mut dyn FnMut()) -> Result<&[f32], Error> {
        self.require_runnable()?;
        let mut random = self.method_random();
        let (record, options, mut carver) = self.split();
        if !options.unifies(record.objectives) && record.objectives <= 3 {
            return Err(Error::Conflict("only nds and parego unify the objectives"));
        }
        let values = carver.take(record.count())?;
        with_shared(tick, |tick| {
            let (record, mut carver) = (record.with_tick(tick), carver.lend());
            let training = Training::gather(&record, options, Rows::Measured, &mut carver)?;
            let values = &mut values[..training.measured];
            unify(&training, options, &mut random, values);
            Ok(&*values)
        })
    }

    /// The next suggestion's stream, as it stands when the method gets it.
    fn method_random(&self) -> Random {
        let mut random = self.next_random();
        random.seed();
        random
    }
}

/// Never inlined, so that none of this is on the stack during the fit.
#[inline(never)]
fn assessment(
    acquisition: &mut Acquisition,
    block: &mut [Lanes],
    setpoints: &[f64],
) -> Result<Assessment, Error> {
    let mut score = [lanes(|_| 0.0)];
    acquisition.score(block, 0.0, &mut score);
    let (score, count) = (f64::from(score[0][0]) * acquisition.unit(), acquisition.surrogate.goals);
    let mut model = Model {
        surrogate: &mut acquisition.surrogate,
        block,
        noisy: u32::MAX,
        appraised: 0,
        doubts: [Some(Doubt::NONE); _],
    };
    let mut estimates = [Estimate::default(); MAX_OBJECTIVES];
    for (goal, estimate) in estimates.iter_mut().enumerate().take(count) {
        *estimate = model.predict(goal, setpoints)?;
    }
    Ok(Assessment { score, estimates, count })
}

/// Puts a point in the lanes from `first` on, so that none is left undefined.
fn place(
    record: &Record,
    setpoints: &[f64],
    block: &mut [Lanes],
    first: usize,
) -> Result<(), Error> {
    crate::error::require_count(setpoints, block.len())?;
    for ((axis, &value), lanes) in record.space.axes.iter().zip(setpoints).zip(block) {
        axis.check(value)?;
        lanes[first..].fill(axis.unit(value));
    }
    Ok(())
}

/// Fits a model of each output from no inheritance, and lends it to `read`.
#[inline]
pub(super) fn fit_afresh<T>(
    mut record: Record,
    options: &Options,
    (rows, goals, warm_len): (Rows, Goals, usize),
    mut carver: Carver,
    read: impl FnOnce(&mut Model) -> Result<T, Error>,
) -> Result<T, Error> {
    if options.unifies(record.objectives) {
        // What was fixed describes z, not the objectives.
        record.fixed = &[];
    }
    let mut carver = carver.lend();
    let (warm, block) = (carver.take(warm_len)?, carver.take(record.space.axes.len())?);
    warm.fill(0);
    let training = Training::gather(&record, options, rows, &mut carver)?;
    let mut fitted = Surrogate::reserve(training, options, false, carver);
    let surrogate = fitted.as_mut().map_err(|error| *error)?;
    surrogate.fit(goals, warm);
    lend(surrogate, block, read)
}

/// Never inlined, like [`assessment`].
#[inline(never)]
fn lend<T>(
    surrogate: &mut Surrogate,
    block: &mut [Lanes],
    read: impl FnOnce(&mut Model) -> T,
) -> T {
    read(&mut Model { surrogate, block, noisy: u32::MAX, appraised: 0, doubts: [None; _] })
}
