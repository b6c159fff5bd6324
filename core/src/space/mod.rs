//! Where probes may lie. A candidate is a *code*: one level for each axis, or for a table its row
//! in the first place. A grid is indexed, never stored.

mod axis;
mod constraint;
mod places;
mod project;
mod setpoint;
mod snap;
mod window;

pub use axis::{Axis, Kind};
pub use constraint::programs;
pub use places::Places;
pub use setpoint::Setpoint;
pub use window::Window;

use crate::{EXPERIMENTS, MAX_SETPOINTS};

/// Marks a level as only near its value, which the constraints decide: 0.3 a + 0.7 b = 0.1 may have
/// no solution on the levels.
pub const LOOSE: u32 = 1 << 31;

/// The axes whose bits are set, in order.
pub fn axes_in(mut mask: u32) -> impl Iterator<Item = usize> + Clone {
    core::iter::from_fn(move || {
        let axis = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        axis
    })
}

pub type Predicate<'a> = &'a (dyn Fn(&[f64]) -> bool + Sync);

#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub axes: &'a [Axis],
    /// The values of all listed axes.
    pub lists: &'a [f64],
    /// For each constraint: least, most, then a coefficient an axis.
    pub constraints: &'a [f64],
    /// The other constraints, as `programs`.
    pub rules: &'a [u64],
    /// For each axis its value, if that is given and not chosen; empty if none is.
    pub given: &'a [Option<f64>],
    /// The candidate table, row by row; empty for a grid.
    pub table: &'a [f64],
    pub predicate: Option<Predicate<'a>>,
    /// The caller's, for long work. It is kept here since every part of that holds the space.
    pub tick: &'a dyn Fn(),
}

impl Space<'_> {
    pub fn is_table(&self) -> bool {
        !self.table.is_empty()
    }

    pub fn table_rows(&self) -> u32 {
        self.table.len().checked_div(self.axes.len()).unwrap_or(0) as u32
    }

    #[inline]
    pub fn given(&self, axis: usize) -> Option<f64> {
        *self.given.get(axis).filter(|_| EXPERIMENTS)?
    }

    /// A setpoint of `code` in the user's units; a loose one to the nearest level.
    pub fn value(&self, code: &[u32], axis: usize) -> f64 {
        if self.is_table() {
            self.table[code[0] as usize * self.axes.len() + axis]
        } else {
            self.given(axis)
                .unwrap_or_else(|| self.axes[axis].value(code[axis] & !LOOSE, self.lists))
        }
    }

    /// A setpoint of `code` as the model sees it.
    #[inline]
    pub fn unit(&self, code: &[u32], axis: usize) -> f32 {
        if self.is_table() || self.axes[axis].is_uneven() || self.given(axis).is_some() {
            self.axes[axis].unit(self.value(code, axis))
        } else {
            (code[axis] & !LOOSE) as f32 * self.axes[axis].unit_step
        }
    }

    /// A bit for each axis that holds categories.
    pub fn categorical(&self) -> u32 {
        self.axes.iter().rev().fold(0, |mask, axis| mask << 1 | u32::from(axis.is_categorical()))
    }

    /// Whether `code` obeys the bounds, the constraints and the predicate.
    #[inline]
    pub fn allows(&self, code: &[u32]) -> bool {
        let free = !self.is_table() && !self.is_constrained() && self.predicate.is_none();
        free || self.with_values(code, |point| {
            self.axes.iter().zip(&*point).enumerate().all(|(index, (axis, &value))| {
                axis.contains(value)
                    && self.given(index).is_none_or(|given| axis.same_value(given, value))
            }) && self.first_broken(point).is_none()
                && self.predicate.is_none_or(|allowed| allowed(point))
        })
    }

    /// Whether two settings are the same but for rounding.
    pub fn same_point(&self, a: &[f64], b: &[f64]) -> bool {
        self.axes.iter().zip(a.iter().zip(b)).all(|(axis, (&a, &b))| axis.same_value(a, b))
    }

    #[inline(never)]
    pub fn with_values<T>(&self, code: &[u32], then: impl FnOnce(&mut [f64]) -> T) -> T {
        let mut buffer = [0.0; MAX_SETPOINTS];
        let point = &mut buffer[..self.axes.len()];
        self.read(code, point);
        then(point)
    }

    /// Writes the setpoints of `code`, as the rig will get them.
    pub fn read(&self, code: &[u32], point: &mut [f64]) {
        let mut loose = 0;
        for (axis, value) in point.iter_mut().enumerate() {
            *value = self.value(code, axis);
            loose |= u32::from(code[axis] >= LOOSE) << axis;
        }
        if loose != 0 {
            self.project(point, loose, &Places::NONE);
        }
    }
}
