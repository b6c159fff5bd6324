//! The values that a setpoint can have once it has been sent.

use core::fmt::{self, Display, Write};

use crate::wire::{Fault, Fields, Number};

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
    pub(super) fn around(self, value: f64) -> impl Iterator<Item = f64> + Clone {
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
