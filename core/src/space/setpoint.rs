use super::{Axis, Kind};
use crate::Error;
use crate::error::require;

/// A continuous range has this many steps: finer than any rig, and it prints in few digits.
const CONTINUOUS_STEPS: u32 = 1_000_000;
const MOST_STEPS: f64 = 2e9;

/// The range of one knob.
///
/// ```
/// use paretino_core::Setpoint;
///
/// let temperature = Setpoint::stepped(30.0, 120.0, 0.5).max_move(10.0);
/// let flow = Setpoint::continuous(0.01, 10.0).log();
/// # let _ = (temperature, flow);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setpoint {
    min: f64,
    max: f64,
    spacing: Spacing,
    log: bool,
    max_move: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Spacing {
    Continuous,
    Step(f64),
    Points(u32),
}

impl Setpoint {
    /// Anything from `min` to `max`, to a millionth of that range.
    pub const fn continuous(min: f64, max: f64) -> Self {
        Self { min, max, spacing: Spacing::Continuous, log: false, max_move: f64::INFINITY }
    }

    /// `min`, `min + step` and so on, up to `max`.
    pub const fn stepped(min: f64, max: f64, step: f64) -> Self {
        Self { spacing: Spacing::Step(step), ..Self::continuous(min, max) }
    }

    /// `count` evenly spaced values from `min` to `max`.
    pub const fn points(min: f64, max: f64, count: u32) -> Self {
        Self { spacing: Spacing::Points(count), ..Self::continuous(min, max) }
    }

    /// Searched and modelled by its logarithm. Points are then spaced by ratio; steps stay steps.
    pub const fn log(self) -> Self {
        Self { log: true, ..self }
    }

    /// Changes by at most `distance` from one probe to the next.
    pub const fn max_move(self, distance: f64) -> Self {
        Self { max_move: distance, ..self }
    }

    pub(crate) fn axis(self, name: u64) -> Result<Axis, Error> {
        let Self { min, max, spacing, log, max_move } = self;
        let span = max - min;
        require(span.is_finite(), "min and max must be finite")?;
        require(span >= 0.0, "min must not be above max")?;
        require(!log || (min > 0.0 && (max / min).is_finite()), "a log axis needs a min above 0")?;
        let (steps, step) = match spacing {
            _ if span == 0.0 => (0, 1.0),
            Spacing::Continuous => (CONTINUOUS_STEPS, span / f64::from(CONTINUOUS_STEPS)),
            Spacing::Points(count) => {
                require(count >= 2, "points must be at least 2")?;
                require(f64::from(count) <= MOST_STEPS, "points must be at most 2e9")?;
                (count - 1, span / f64::from(count - 1))
            }
            Spacing::Step(step) => {
                require(step > 0.0 && step.is_finite(), "step must be above 0")?;
                require(span / step <= MOST_STEPS, "step must leave at most 2e9 values")?;
                ((span / step + 1e-6) as u32, step)
            }
        };
        require(step > 0.0, "min and max are too close to tell apart")?;
        let stepped = matches!(spacing, Spacing::Step(_));
        let kind = match (log, stepped) {
            (false, _) => Kind::LINEAR,
            (true, true) => Kind::LOG_STEPPED,
            (true, false) => Kind::GEOMETRIC,
        };
        let mut axis = Axis::new(name, kind, steps + 1);
        axis.continuous = (spacing == Spacing::Continuous).into();
        axis.min = min;
        axis.max = if stepped { (min + f64::from(steps) * step).min(max) } else { max };
        axis.step = if kind == Kind::GEOMETRIC {
            libm::log(max / min) / f64::from(steps.max(1))
        } else {
            step
        };
        axis.decimal = decimal_scale(min, max, step);
        if stepped && axis.decimal > 0.0 {
            axis.max = (libm::round(axis.max * axis.decimal) / axis.decimal).clamp(min, max);
        }
        axis.set_max_move(max_move, &[])?;
        Ok(axis)
    }
}

/// The power of ten that makes every level a whole number, or 0 if none does.
fn decimal_scale(min: f64, max: f64, step: f64) -> f64 {
    let largest = min.abs().max(max.abs());
    let mut scale = 1.0;
    for _ in 0..=22 {
        if largest * scale >= 1e15 {
            break;
        }
        let whole =
            |x: f64| (libm::round(x * scale) - x * scale).abs() <= 4e-15 * (x * scale).abs();
        if whole(min) && whole(step) {
            return scale;
        }
        scale *= 10.0;
    }
    0.0
}
