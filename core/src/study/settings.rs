//! What may change while a study runs. None of it changes the meaning of a measurement.

use super::{Study, check_budget};
use crate::error::{require, require_count};
use crate::memory::Section;
use crate::record::Output;
use crate::space::{Axis, Kind};
use crate::{Error, Fixed, Options, Setpoint, gp};

const NO_SETPOINT: Error = Error::Invalid("there is no such setpoint");

impl Study<'_> {
    /// How many probes the study goes up to.
    pub fn budget(&self) -> u32 {
        self.budget
    }

    /// The seed of all its draws.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// How it chooses its probes.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Changes the budget. No suggestion depends on it, so a study that goes on with a larger one
    /// takes the probes it would have taken with that budget from the start.
    pub fn set_budget(&mut self, budget: u32) -> Result<(), Error> {
        check_budget(budget)?;
        self.require_room(budget)?;
        self.budget = budget;
        Ok(())
    }

    /// Changes how probes are chosen.
    pub fn set_options(&mut self, options: Options) -> Result<(), Error> {
        options.check()?;
        if options.drift != self.options.drift {
            self.require_unprobed()?;
        }
        if (options.method, options.kernel) != (self.options.method, self.options.kernel) {
            self.forget_hyperparameters();
        }
        self.options = options;
        Ok(())
    }

    /// Gives a setpoint a new range. Probes outside it stay, and still teach the model.
    pub fn set_range(&mut self, setpoint: usize, range: Setpoint) -> Result<(), Error> {
        let record = self.record();
        let old = record.space.axes.get(setpoint).ok_or(NO_SETPOINT)?;
        require(old.kind != Kind::LIST && !old.is_categorical(), "a list has no range")?;
        let new = range.axis(old.name)?;
        record.probes().try_for_each(|probe| new.check(probe.setpoints[setpoint]))?;
        self.store.get_mut(Section::Axes)[setpoint] = new;
        Ok(())
    }

    /// Limits how far a setpoint moves from one probe to the next; infinity lifts the limit.
    pub fn set_max_move(&mut self, setpoint: usize, distance: f64) -> Result<(), Error> {
        let space = self.record().space;
        let mut axis: Axis = *space.axes.get(setpoint).ok_or(NO_SETPOINT)?;
        axis.set_max_move(distance, space.lists)?;
        self.store.get_mut(Section::Axes)[setpoint] = axis;
        Ok(())
    }

    /// Sets the worst value of an objective that is still of interest, or leaves it to the study.
    pub fn set_reference(&mut self, objective: usize, reference: Option<f64>) -> Result<(), Error> {
        require(objective < self.objective_count(), "there is no such objective")?;
        require(reference.is_none_or(f64::is_finite), "a reference must be finite")?;
        self.store.get_mut::<Output>(Section::Outputs)[objective].low =
            reference.unwrap_or(f64::NAN);
        Ok(())
    }

    /// Gives an objective's hyperparameters instead of learning them.
    pub fn fix_model(&mut self, objective: usize, fixed: Fixed) -> Result<(), Error> {
        let (dimensions, lengths) = (self.setpoint_count(), fixed.length_scales);
        require(objective < self.objective_count(), "there is no such objective")?;
        if lengths.len() > 1 {
            require_count(lengths, dimensions)?;
        }
        let positive = |value: &f64| *value > 0.0 && value.is_finite();
        require(
            lengths.iter().chain(&fixed.signal).all(positive),
            "signal and length scales must be above 0",
        )?;
        require(
            fixed.noise.is_none_or(|noise| noise == 0.0 || positive(&noise)),
            "noise must be 0 or more",
        )?;
        require(fixed.mean.is_none_or(f64::is_finite), "the mean must be finite")?;
        let width = dimensions + 3;
        let missing =
            ((objective + 1) * width).saturating_sub(self.store.get::<f64>(Section::Fixed).len());
        self.store.grow(Section::Fixed, missing)?.fill(f64::NAN.to_bits());
        let row = &mut self.store.get_mut::<f64>(Section::Fixed)[objective * width..][..width];
        row.fill(f64::NAN);
        row[..3].copy_from_slice(
            &[fixed.mean, fixed.signal, fixed.noise].map(|value| value.unwrap_or(f64::NAN)),
        );
        row[3..].iter_mut().zip(lengths.iter().cycle()).for_each(|(slot, length)| *slot = *length);
        Ok(())
    }

    /// What the next suggestion inherits from the last: the state of each model's fit. Store it
    /// with a probe, and a study restored from the probes goes on exactly as this one does.
    ///
    /// It is empty before the first probe. Its meaning belongs to one [`REVISION`](crate::REVISION).
    pub fn inheritance(&self) -> impl ExactSizeIterator<Item = &[i16]> {
        let width = gp::warm_len(self.size(0).inputs());
        self.store.get::<i16>(Section::Warm).chunks_exact(width).take(self.output_count() + 1)
    }

    /// Restores one entry of [`inheritance`](Self::inheritance).
    pub fn inherit(&mut self, model: usize, state: &[i16]) -> Result<(), Error> {
        let width = gp::warm_len(self.size(0).inputs());
        require(model < self.inheritance().len(), "there is no such model")?;
        require_count(state, width)?;
        self.store.get_mut::<i16>(Section::Warm)[model * width..][..width].copy_from_slice(state);
        Ok(())
    }

    pub(super) fn forget_hyperparameters(&mut self) {
        self.store.get_mut::<u64>(Section::Warm).fill(0);
    }
}
