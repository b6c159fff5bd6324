//! Whether the place of a probe accounts for a reading that is far from the others.

use super::{Probe, Record, State};
use crate::math::max;

/// A probe explains a reading so many times as far out as a parabola would be, or the others' slope.
const OF_PARABOLA: f32 = 3.0;
/// Or one that has grown so many times as fast as the others do across their box.
const OF_GROWTH: f32 = 1.5;
/// Readings that do not span decades are never so many times as large.
pub(super) const OUT_OF_SCALE: f32 = 1e5;

/// From the weakest account to the strongest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Account {
    None,
    /// The others grow towards it, and would reach it by a steady factor, like a rate with temperature.
    Growth,
    /// A parabola could reach it. That may turn, so the others may slope either way.
    Parabola,
    /// Their slope alone leads to it.
    Line,
}

impl Record<'_> {
    /// What accounts for a probe's reading, beside those that lie within `span`.
    #[inline(never)]
    pub fn account(&self, probe: &Probe, output: usize, span: (f64, f64)) -> Account {
        let ((least, greatest), reading) = (span, probe.values[output]);
        let (widths, rise) = self.outside(probe, output, span);
        let (near, far, towards) =
            if reading > greatest { (greatest, least, rise) } else { (least, greatest, -rise) };
        let gap = -share(reading, near, far);
        if widths > 1.0 && gap <= OF_PARABOLA * (1.0 + widths) * (1.0 + widths) {
            return if gap <= OF_PARABOLA * towards { Account::Line } else { Account::Parabola };
        }
        // Across a change of sign a ratio is negative, and its logarithm fails the comparison.
        let (beyond, within) = ((reading / near) as f32, (near / far) as f32);
        let is_grown = (1.0..OUT_OF_SCALE).contains(&beyond)
            && within < f32::INFINITY
            && libm::logf(beyond) < OF_GROWTH * towards * libm::logf(within);
        if is_grown { Account::Growth } else { Account::None }
    }

    /// How far a probe lies outside the box around those that read within a span, in that box's own widths.
    /// And by how many spans they would rise on the way there, at their slope along each setpoint.
    fn outside(&self, probe: &Probe, output: usize, (least, greatest): (f64, f64)) -> (f32, f32) {
        let (mut widths, mut rise) = (0.0, 0.0);
        for (at, _) in self.space.axes.iter().enumerate().filter(|(_, axis)| !axis.is_categorical())
        {
            let others = self.probes().filter(|other| {
                other.state == State::Measured
                    && other.id != probe.id
                    && (least..=greatest).contains(&other.values[output])
            });
            let others = others.map(|other| (other.setpoints[at], other.values[output]));
            let (mut low, mut high, own) = (f64::MAX, f64::MIN, probe.setpoints[at]);
            for (x, _) in others.clone() {
                (low, high) = (low.min(x), high.max(x));
            }
            let own = share(own, low, high);
            let way = own - own.clamp(0.0, 1.0);
            if high > low && way != 0.0 {
                widths = max(widths, way.abs());
                rise += way
                    * slope(others.map(|(x, y)| (share(x, low, high), share(y, least, greatest))));
            }
        }
        (widths, rise)
    }
}

/// Where a value lies on the way from one number, 0, to another, 1.
#[inline(never)]
fn share(value: f64, from: f64, to: f64) -> f32 {
    ((value - from) / (to - from)) as f32
}

/// By least squares.
fn slope(points: impl Iterator<Item = (f32, f32)>) -> f32 {
    let [mut count, mut xs, mut ys, mut squares, mut products] = [0.0; 5];
    for (x, y) in points {
        (count, xs, ys) = (count + 1.0, xs + x, ys + y);
        (squares, products) = (squares + x * x, products + x * y);
    }
    (count * products - xs * ys) / (count * squares - xs * xs)
}
