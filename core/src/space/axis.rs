use bytemuck::{Pod, Zeroable};

use crate::Error;
use crate::error::require;
use crate::math::max;

#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Kind(u16);

impl Kind {
    pub const LINEAR: Self = Self(0);
    /// Equal steps, modelled by their logarithm.
    pub const LOG_STEPPED: Self = Self(1);
    /// Equal ratios; `step` is the logarithm of the ratio.
    pub const GEOMETRIC: Self = Self(2);
    /// Ascending values. If they are modelled by the logarithm of their distance from a pole, that is
    /// `decimal`, and `step` is the logarithm of the whole ratio. If not, `step` is 0.
    pub const LIST: Self = Self(3);
    /// The value is the category's index.
    pub const CATEGORIES: Self = Self(4);
}

/// One setpoint's levels, and the way between a level, the user's f64 and the model's f32.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Axis {
    pub name: u64,
    pub min: f64,
    pub max: f64,
    pub step: f64,
    /// Values are rounded to whole multiples of its inverse, so that 3 × 0.1 is 0.3. Unused if 0.
    pub decimal: f64,
    pub max_move: f64,
    pub kind: Kind,
    /// 1 if the rig also takes what lies between the levels.
    pub continuous: u16,
    pub levels: u32,
    /// Where this axis starts among the listed values or categories.
    pub first: u32,
    pub unit_step: f32,
}

/// A probe may lie outside the bounds; this far out it no longer matters how far.
const FAR: f32 = 1000.0;

impl Axis {
    pub fn new(name: u64, kind: Kind, levels: u32) -> Self {
        let mut axis = Self { name, kind, step: 1.0, max_move: f64::INFINITY, ..Self::zeroed() };
        axis.set_levels(levels);
        axis
    }

    pub fn set_levels(&mut self, levels: u32) {
        self.levels = levels;
        let steps = if self.is_categorical() { 1 } else { levels.saturating_sub(1).max(1) };
        self.unit_step = 1.0 / steps as f32;
    }

    /// A list is modelled by its logarithm if that makes its widest gap a far smaller share of the whole.
    pub fn choose_spacing(&mut self, list: &[f64]) {
        let logarithm = |ratio: f64| libm::logf(ratio as f32);
        // A series may have a blank at its near end. The pole then lies as far beyond 0 as the next value.
        let pole = match *list {
            [0.0, next, ..] | [.., next, 0.0] => -next,
            _ => 0.0,
        };
        let (mut widest, mut steepest) = (0.0, 0.0);
        for pair in list.windows(2) {
            widest = f64::max(widest, pair[1] - pair[0]);
            steepest = max(steepest, logarithm((pair[1] - pole) / (pair[0] - pole)).abs());
        }
        // It is no number if the values have both signs.
        let whole = logarithm((self.max - pole) / (self.min - pole));
        let is_even = steepest < 0.6 * whole.abs() * (widest / (self.max - self.min)) as f32;
        (self.decimal, self.step) =
            (pole, if whole.abs() < 80.0 && is_even { whole.into() } else { 0.0 });
    }

    pub fn set_max_move(&mut self, distance: f64, lists: &[f64]) -> Result<(), Error> {
        require(distance > 0.0, "max_move must be above 0")?;
        let free = distance == f64::INFINITY;
        require(free || !self.is_categorical(), "categories have no max_move")?;
        let first_step = self.value(1.min(self.levels - 1), lists) - self.min;
        let moves = self.kind == Kind::LIST || distance * (1.0 + 1e-9) >= first_step;
        require(moves, "max_move must be at least one step")?;
        self.max_move = distance;
        Ok(())
    }

    pub fn is_categorical(&self) -> bool {
        self.kind == Kind::CATEGORIES
    }

    /// Whether the levels lie unevenly in the model's coordinate.
    pub fn is_uneven(&self) -> bool {
        self.kind == Kind::LOG_STEPPED || self.kind == Kind::LIST
    }

    pub fn is_log(&self) -> bool {
        self.kind == Kind::LOG_STEPPED || self.kind == Kind::GEOMETRIC
    }

    fn list<'a>(&self, lists: &'a [f64]) -> &'a [f64] {
        &lists[self.first as usize..][..self.levels as usize]
    }

    pub fn value(&self, level: u32, lists: &[f64]) -> f64 {
        let steps = f64::from(level);
        let value = match self.kind {
            Kind::CATEGORIES => steps,
            Kind::LIST => self.list(lists)[level as usize],
            _ if level == 0 => self.min,
            _ if level + 1 == self.levels => self.max,
            Kind::GEOMETRIC => {
                let value = self.min * libm::exp(steps * self.step);
                round_to_precision(value, self.step.min(1e-4) * 0.1).clamp(self.min, self.max)
            }
            _ if self.decimal > 0.0 => {
                let whole = |x: f64| libm::round(x * self.decimal);
                ((whole(self.min) + steps * whole(self.step)) / self.decimal)
                    .clamp(self.min, self.max)
            }
            _ => (self.min + steps * self.step).min(self.max),
        };
        // A continuous range across 0 has a level exactly there, for what is not used.
        let may_be_zero = self.continuous != 0 && self.min < 0.0 && self.max > 0.0;
        if may_be_zero && value.abs() <= 0.5 * self.step { 0.0 } else { value }
    }

    /// The model's coordinate: 0 at `min` and 1 at `max`, or a category's index.
    pub fn unit(&self, value: f64) -> f32 {
        let unit = match self.kind {
            Kind::CATEGORIES => return value as f32,
            _ if self.levels == 1 => 0.0,
            Kind::LIST if self.step != 0.0 => {
                let ratio = (value - self.decimal) / (self.min - self.decimal);
                libm::logf(max(ratio as f32, 0.0)) / self.step as f32
            }
            // Halves, since the ends of a list may be any numbers.
            Kind::LIST => {
                ((0.5 * value - 0.5 * self.min) / (0.5 * self.max - 0.5 * self.min)) as f32
            }
            Kind::LINEAR => ((value - self.min) / (self.max - self.min)) as f32,
            _ => (libm::log(value / self.min) / libm::log(self.max / self.min)) as f32,
        };
        if unit > -FAR { unit.min(FAR) } else { -FAR }
    }

    /// What one unit of the model's coordinate is worth to the user; on a log axis, in decades.
    pub fn span(&self) -> f64 {
        match self.kind {
            Kind::CATEGORIES => 1.0,
            _ if self.is_log() => libm::log10(self.max / self.min),
            _ => self.max - self.min,
        }
    }

    /// The level nearest to a coordinate of the model.
    pub fn level_near(&self, unit: f32, lists: &[f64]) -> u32 {
        let steps = if self.kind == Kind::LIST {
            let (share, ratio) =
                (f64::from(unit), f64::from(crate::math::exp((unit * self.step as f32).min(80.0))));
            let value = if self.step != 0.0 {
                self.decimal + (self.min - self.decimal) * ratio
            } else {
                (1.0 - share) * self.min + share * self.max
            };
            return self.level_of(value, lists);
        } else if self.is_uneven() {
            let value = self.min * libm::exp(f64::from(unit) * libm::log(self.max / self.min));
            ((value - self.min) / self.step) as f32
        } else {
            unit / self.unit_step
        };
        ((steps + 0.5) as u32).min(self.levels - 1)
    }

    /// The level nearest to a value.
    pub fn level_of(&self, value: f64, lists: &[f64]) -> u32 {
        let steps = match self.kind {
            Kind::LIST => {
                let list = self.list(lists);
                let above = list.partition_point(|&level| level < value).min(list.len() - 1);
                let below = above.saturating_sub(1);
                return if list[above] - value < value - list[below] { above } else { below }
                    as u32;
            }
            Kind::GEOMETRIC => libm::log(value / self.min) / self.step,
            _ => (value - self.min) / self.step,
        };
        ((steps + 0.5) as u32).min(self.levels - 1)
    }

    /// How many levels have a value for which `is_low` holds. It must hold for the first ones only.
    pub fn count_levels(&self, lists: &[f64], is_low: impl Fn(f64) -> bool) -> u32 {
        let (mut low, mut high) = (0, self.levels);
        while low < high {
            let middle = low + (high - low) / 2;
            if is_low(self.value(middle, lists)) { low = middle + 1 } else { high = middle }
        }
        low
    }

    pub fn contains(&self, value: f64) -> bool {
        self.min <= value && value <= self.max
    }

    /// Whether it is within the bounds and, if there is a list, on that.
    pub fn offers(&self, value: f64, lists: &[f64]) -> bool {
        self.contains(value) && (self.kind != Kind::LIST || self.list(lists).contains(&value))
    }

    /// Whether a probe can have been taken at `value`, inside the bounds or not.
    pub fn check(&self, value: f64) -> Result<(), Error> {
        require(value.is_finite(), "a setpoint must be finite")?;
        require(!self.is_log() || value > 0.0, "a setpoint on a log axis must be above 0")?;
        let known = || self.contains(value) && f64::from(value as u32) == value;
        require(!self.is_categorical() || known(), "there is no such category")
    }

    pub fn same_value(&self, a: f64, b: f64) -> bool {
        (a - b).abs() <= self.rounding(a)
    }

    /// A test that passes every value that is the same as `value`, and few others. It compares integers, since
    /// no board has f64 in hardware.
    pub fn sieve(&self, value: f64) -> impl Fn(f64) -> bool + use<> {
        // Never 0, so that both zeros pass.
        let reach = 2.0 * self.rounding(value) + f64::MIN_POSITIVE;
        let (low, high) = (value - reach, value + reach);
        move |other| low.total_cmp(&other).is_le() && other.total_cmp(&high).is_le()
    }

    fn rounding(&self, value: f64) -> f64 {
        let stepped = self.kind == Kind::LINEAR || self.kind == Kind::LOG_STEPPED;
        if stepped { 1e-6 * self.step } else { 1e-12 * value.abs() }
    }

    /// Whether one move gets from `from` to `to`.
    pub fn within_reach(&self, from: f64, to: f64) -> bool {
        (to - from).abs() <= self.max_move * (1.0 + 1e-12) + 4.0 * f64::EPSILON * from.abs()
    }
}

/// Drops the decimal digits of a positive `value` that lie below `relative` of it.
fn round_to_precision(value: f64, relative: f64) -> f64 {
    let digits = -libm::floor(libm::log10(value * relative));
    if !(digits.abs() <= 22.0 && relative > 1e-14) {
        return value;
    }
    let power = (0..digits.abs() as u32).fold(1.0, |power, _| power * 10.0);
    if digits < 0.0 {
        libm::round(value / power) * power
    } else {
        libm::round(value * power) / power
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sieve_passes_what_differs_by_rounding_and_holds_back_the_next_level() {
        for kind in [Kind::LINEAR, Kind::LIST] {
            let axis = Axis::new(0, kind, 11);
            for (a, b) in [(0.0, -0.0), (0.3, 3.0 * 0.1), (-0.3, -3.0 * 0.1), (1e6, 1e6 + 9e-7)] {
                assert!(axis.sieve(a)(b) && axis.sieve(b)(a), "{a} and {b}");
                assert!(!axis.sieve(a)(b + 1.0) && !axis.sieve(a)(b - 1.0), "{a} and {b}");
            }
        }
    }
}
