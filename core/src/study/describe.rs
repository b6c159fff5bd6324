//! Building a study: its setpoints, outputs, constraints and candidates.

use super::Study;
use crate::error::{require, require_count, require_experiments};
use crate::memory::{Section, words_for};
use crate::record::{Output, Record};
use crate::space::{Axis, Kind};
use crate::{Error, Goal, MAX_LIMITS, MAX_OBJECTIVES, MAX_SETPOINTS, Setpoint};

impl<'a> Study<'a> {
    /// Adds a knob with a range.
    pub fn add_setpoint(&mut self, name: &str, setpoint: Setpoint) -> Result<(), Error> {
        self.push_axis(name, setpoint.axis(0)?, 0)
    }

    /// Adds a knob that takes only the listed values, in any order. The model sees the numbers, or
    /// their logarithms if those are far more evenly spaced.
    pub fn add_list(&mut self, name: &str, values: &[f64]) -> Result<(), Error> {
        require(!values.is_empty(), "a list needs a value")?;
        values
            .iter()
            .enumerate()
            .try_for_each(|(index, value)| check_listed(*value, &values[..index]))?;
        self.push_axis(name, Axis::new(0, Kind::LIST, 0), values.len())?;
        values.iter().try_for_each(|&value| self.extend_list(value))
    }

    /// Adds a knob with unordered choices. In a probe each is given by its index, from 0.
    pub fn add_categories(
        &mut self,
        name: &str,
        categories: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<(), Error> {
        let mut categories = categories.into_iter().peekable();
        require(categories.peek().is_some(), "a list needs a value")?;
        let before = self.store.checkpoint();
        self.push_axis(name, Axis::new(0, Kind::CATEGORIES, 0), 0)?;
        let added = categories.try_for_each(|category| self.extend_categories(category.as_ref()));
        added.inspect_err(|_| self.store.roll_back(before))
    }

    /// Adds one more value to the last setpoint, which must be a list.
    pub fn extend_list(&mut self, value: f64) -> Result<(), Error> {
        let first = self.last_axis(Kind::LIST)?.first as usize;
        check_listed(value, &self.store.get(Section::Levels)[first..])?;
        self.store.push(Section::Levels, value)?;
        let list = &mut self.store.get_mut::<f64>(Section::Levels)[first..];
        let place = list[..list.len() - 1].partition_point(|&other| other < value);
        list.copy_within(place..list.len() - 1, place + 1);
        list[place] = value;
        let bounds = (list[0], list[list.len() - 1]);
        self.count_level(bounds);
        let mut axis = self.last_axis(Kind::LIST)?;
        axis.choose_spacing(&self.store.get(Section::Levels)[first..]);
        self.store.get_mut(Section::Axes).last_mut().into_iter().for_each(|last| *last = axis);
        Ok(())
    }

    /// Adds one more category to the last setpoint, which must hold categories.
    pub fn extend_categories(&mut self, category: &str) -> Result<(), Error> {
        let count = self.last_axis(Kind::CATEGORIES)?.levels;
        let repeated = self.categories(self.setpoint_count() - 1).any(|other| other == category);
        require(!repeated, "a category is listed twice")?;
        let name = self.keep_name(category, 1)?;
        self.store.push(Section::Levels, name)?;
        self.count_level((0.0, count.into()));
        Ok(())
    }

    /// Adds an objective. Probes carry the objectives in the order of their adding.
    pub fn add_objective(&mut self, name: &str, goal: Goal) -> Result<(), Error> {
        self.push_objective(name, Output::objective(goal))
    }

    /// Adds an objective whose reading should come as near to `target` as it can, from either side.
    /// Its reference, if it gets one, is a reading too: any as far off or farther is of no interest.
    pub fn add_target(&mut self, name: &str, target: f64) -> Result<(), Error> {
        require_experiments("this device leaves out targets")?;
        require(target.is_finite(), "a target must be finite")?;
        self.push_objective(name, Output::aimed_at(target))
    }

    fn push_objective(&mut self, name: &str, output: Output) -> Result<(), Error> {
        let objectives = self.objective_count();
        require(objectives < MAX_OBJECTIVES, "a study takes at most 8 objectives")?;
        // It goes before the limits, which a condition knows by their place.
        require(
            Record::programs(self.store.sections()).0.is_none(),
            "the objectives come before stop_when",
        )?;
        self.push_output(name, output, objectives)
    }

    /// Adds a reading that must stay within `min..=max`; either may be infinite.
    /// Probes carry the limits after the objectives.
    pub fn add_limit(&mut self, name: &str, min: f64, max: f64) -> Result<(), Error> {
        require(self.record().limits().len() < MAX_LIMITS, "a study takes at most 8 limits")?;
        check_bounds(min, max)?;
        self.push_output(name, Output::limit(min, max), self.output_count())
    }

    /// Suggests only setpoints x with `min` ≤ Σ `coefficients`ᵢ xᵢ ≤ `max`; either may be infinite.
    pub fn add_constraint(
        &mut self,
        coefficients: &[f64],
        min: f64,
        max: f64,
    ) -> Result<(), Error> {
        self.require_row(coefficients)?;
        check_bounds(min, max)?;
        for (axis, coefficient) in self.record().space.axes.iter().zip(coefficients) {
            require(coefficient.is_finite(), "a coefficient must be finite")?;
            require(
                *coefficient == 0.0 || !axis.is_categorical(),
                "a constraint cannot hold a category",
            )?;
        }
        let row: &mut [f64] = bytemuck::cast_slice_mut(
            self.store.grow(Section::Constraints, coefficients.len() + 2)?,
        );
        row[..2].copy_from_slice(&[min, max]);
        row[2..].copy_from_slice(coefficients);
        Ok(())
    }

    /// Adds a row to the table of candidates. With a table, only its rows are suggested, and of
    /// those only the ones within the bounds.
    pub fn add_candidate(&mut self, setpoints: &[f64]) -> Result<(), Error> {
        self.require_row(setpoints)?;
        self.check_point(setpoints)?;
        let row = self.store.grow(Section::Candidates, setpoints.len())?;
        row.copy_from_slice(bytemuck::cast_slice(setpoints));
        Ok(())
    }

    /// Suggests only setpoints for which `allowed` holds. They are found by trying, so a thin
    /// region is better given as a linear constraint or a rule.
    pub fn set_predicate(&mut self, allowed: &'a (dyn Fn(&[f64]) -> bool + Sync)) {
        self.predicate = Some(allowed);
    }

    pub(super) fn check_point(&self, point: &[f64]) -> Result<(), Error> {
        let axes = self.record().space.axes;
        require_count(point, axes.len())?;
        axes.iter().zip(point).try_for_each(|(axis, &value)| axis.check(value))
    }

    pub(super) fn require_unprobed(&self) -> Result<(), Error> {
        let begun = !self.store.get::<u64>(Section::Warm).is_empty();
        if begun { Err(Error::Conflict("the study already has probes")) } else { Ok(()) }
    }

    fn require_row(&self, row: &[f64]) -> Result<(), Error> {
        self.require_unprobed()?;
        require(self.setpoint_count() > 0, "the setpoints come first")?;
        require_count(row, self.setpoint_count())
    }

    /// Constraints, candidates and fixed hyperparameters have a number for each setpoint.
    fn require_open_setpoints(&self) -> Result<(), Error> {
        self.require_unprobed()?;
        let open = self.store.offset(Section::Constraints) == self.store.offset(Section::Warm);
        if open { Ok(()) } else { Err(Error::Conflict("the setpoints come first")) }
    }

    fn push_axis(&mut self, name: &str, mut axis: Axis, levels: usize) -> Result<(), Error> {
        self.require_open_setpoints()?;
        let rule = match MAX_SETPOINTS {
            32 => "a study takes at most 32 setpoints",
            _ => "this device takes at most 8 setpoints",
        };
        require(self.setpoint_count() < MAX_SETPOINTS, rule)?;
        self.require_new_name(name)?;
        axis.name = self.keep_name(name, words_for::<Axis>(1) + levels)?;
        axis.first = self.store.get::<u64>(Section::Levels).len() as u32;
        self.store.push(Section::Axes, axis)
    }

    fn last_axis(&self, kind: Kind) -> Result<Axis, Error> {
        self.require_open_setpoints()?;
        let last = self.record().space.axes.last().filter(|axis| axis.kind == kind);
        last.copied().ok_or(Error::Conflict("the last setpoint is not a list of that kind"))
    }

    fn count_level(&mut self, bounds: (f64, f64)) {
        if let Some(axis) = self.store.get_mut::<Axis>(Section::Axes).last_mut() {
            (axis.min, axis.max) = bounds;
            axis.set_levels(axis.levels + 1);
        }
    }

    fn push_output(&mut self, name: &str, mut output: Output, place: usize) -> Result<(), Error> {
        self.require_unprobed()?;
        self.require_new_name(name)?;
        output.name = self.keep_name(name, words_for::<Output>(1))?;
        self.store.push(Section::Outputs, output)?;
        let outputs = self.store.get_mut::<Output>(Section::Outputs);
        outputs.copy_within(place..outputs.len() - 1, place + 1);
        outputs[place] = output;
        Ok(())
    }
}

fn check_listed(value: f64, others: &[f64]) -> Result<(), Error> {
    require(value.is_finite(), "a listed value must be finite")?;
    require(!others.contains(&value), "a value is listed twice")
}

fn check_bounds(min: f64, max: f64) -> Result<(), Error> {
    require(min <= max, "min must not be above max")?;
    require(min.is_finite() || max.is_finite(), "there must be a finite min or max")
}
