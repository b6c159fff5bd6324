//! The values that a setpoint can have once it has been sent, and rounding to them within the rules.

use core::fmt::{self, Display, Write};

use paretino_core::{MAX_SETPOINTS, Study};

use crate::wire::{Fault, Fields, Number};

/// At most so many ways of rounding a point are looked at.
const MOST_ROUNDINGS: usize = 20_000;
/// How many values are offered for one setpoint.
const CHOICES: usize = 4;

/// What a setpoint is rounded to on its way. It displays as the fields of a `GRID` line.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Grid {
    /// It is written with so many decimals.
    Decimals(u8),
    /// It goes into a register, as the whole number nearest to scale × it + offset.
    Whole {
        /// The register's counts for one unit of the setpoint.
        scale: f64,
        /// Its count at a setpoint of 0.
        offset: f64,
    },
}

impl Grid {
    /// That with the longer step.
    pub fn coarser(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        one.into_iter().chain(other).max_by(|a, b| a.step().total_cmp(&b.step()))
    }

    pub(super) fn read(fields: &mut Fields) -> Result<Self, Fault> {
        if fields.keyword(&[("DECimals", true), ("WHOLe", false)], "must be DEC or WHOL")? {
            return fields.whole().map(Self::Decimals);
        }
        Ok(Self::Whole { scale: fields.number()?, offset: fields.number()? })
    }

    fn step(self) -> f64 {
        match self {
            Self::Decimals(decimals) => (0..decimals).fold(1.0, |step, _| step / 10.0),
            Self::Whole { scale, .. } => scale.abs().recip(),
        }
    }

    fn nearest(self, value: f64) -> f64 {
        match self {
            Self::Decimals(decimals) => {
                // A number that takes more digits than these has none to lose.
                let mut text = heapless::String::<64, u8>::new();
                let written = write!(text, "{value:.*}", decimals.into()).ok();
                written.and_then(|()| text.parse().ok()).map_or(value, |x: f64| x + 0.0)
            }
            Self::Whole { scale, offset } => {
                let nearest = (libm::round(value * scale + offset) - offset) / scale;
                if (nearest - value).abs() < 1e-9 * self.step() { value } else { nearest }
            }
        }
    }

    /// The nearest value, then those beside it, nearer first. Only `value` if it needs no rounding.
    fn around(self, value: f64) -> impl Iterator<Item = f64> + Clone {
        let nearest = self.nearest(value);
        let step = self.step().copysign(value - nearest);
        let beside = [1.0, -1.0, 2.0].into_iter().filter(move |_| nearest != value);
        [nearest].into_iter().chain(beside.map(move |steps| self.nearest(nearest + steps * step)))
    }
}

impl Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Decimals(decimals) => write!(f, "DEC,{decimals}"),
            Self::Whole { scale, offset } => write!(f, "WHOL,{},{}", Number(scale), Number(offset)),
        }
    }
}

/// Makes `point` what an instrument gets: each setpoint at the nearest value that can be sent, or at
/// one beside that where only so it stays allowed. Returns whether it has found a way.
#[inline(never)]
pub fn round(
    point: &mut [f64],
    study: &Study,
    grid_of: &dyn Fn(usize) -> Option<Grid>,
    is_allowed: &mut dyn FnMut(&[f64]) -> bool,
) -> bool {
    // Each setpoint that has a choice, and its choices.
    let mut open = heapless::Vec::<(usize, heapless::Vec<f64, CHOICES, u8>), MAX_SETPOINTS>::new();
    for (at, value) in point.iter_mut().enumerate().take(MAX_SETPOINTS) {
        let Some(around) = grid_of(at).map(|grid| grid.around(*value)) else { continue };
        let mut choices: heapless::Vec<f64, CHOICES, u8> = around.collect();
        let is_inside =
            |x: &f64| study.bounds(at).is_some_and(|(min, max)| (min..=max).contains(x));
        if choices.iter().any(is_inside) {
            choices.retain(is_inside);
        }
        *value = choices[0];
        if choices.len() > 1 && open.push((at, choices)).is_err() {
            return false;
        }
    }
    // A way names, in order, each of `open` once for every choice that it passes over.
    let mut way = heapless::Vec::<u8, { CHOICES * MAX_SETPOINTS }>::new();
    for _ in 0..MOST_ROUNDINGS {
        let exists = (0..).zip(&open).all(|(own, (at, choices))| {
            let choice = choices.get(way.iter().filter(|&&other| other == own).count());
            choice.map(|&value| point[*at] = value).is_some()
        });
        if exists && is_allowed(point) {
            return true;
        }
        match way.iter().rposition(|&own| usize::from(own) + 1 < open.len()) {
            Some(place) => {
                let next = way[place] + 1;
                way[place..].fill(next);
            }
            None if way.len() < (CHOICES - 1) * open.len() && way.push(0).is_ok() => way.fill(0),
            None => break,
        }
    }
    false
}
