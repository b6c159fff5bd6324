//! Whether the place of a probe accounts for a reading that is far from the others.

use super::{Probe, Record, State};

/// A probe explains a reading so many times as far out as a parabola would be.
const OF_PARABOLA: f64 = 3.0;
/// Or one that has grown so many times as fast as the others do across their box.
const OF_GROWTH: f32 = 1.5;
/// Readings that do not span decades are never so many times as large.
pub(super) const OUT_OF_SCALE: f32 = 1e5;

/// From the weakest account to the strongest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Account {
    None,
    /// Growth by a steady factor, like a rate's with temperature, could reach it. Which way the others slope is not asked.
    Growth,
    /// So could a parabola.
    Parabola,
}

impl Record<'_> {
    /// What accounts for a probe's reading, beside those that lie within `span`.
    #[inline(never)]
    pub fn account(&self, probe: &Probe, output: usize, span: (f64, f64)) -> Account {
        let ((least, greatest), reading) = (span, probe.values[output]);
        let widths = self.widths_outside(probe, output, span);
        let gap = (reading - greatest).max(least - reading) / (greatest - least);
        if widths > 1.0 && gap <= OF_PARABOLA * (1.0 + widths) * (1.0 + widths) {
            return Account::Parabola;
        }
        // Across a change of sign a ratio is negative, and its logarithm fails the comparison.
        let (near, far) = if reading > greatest { (greatest, least) } else { (least, greatest) };
        let (beyond, within) = ((reading / near) as f32, (near / far) as f32);
        let is_grown = (1.0..OUT_OF_SCALE).contains(&beyond)
            && within < f32::INFINITY
            && libm::logf(beyond) < OF_GROWTH * widths as f32 * libm::logf(within);
        if is_grown { Account::Growth } else { Account::None }
    }

    /// How far a probe lies outside the box around those that read within a span, in that box's own widths.
    fn widths_outside(&self, probe: &Probe, output: usize, (least, greatest): (f64, f64)) -> f64 {
        let is_among = |other: &Probe| {
            other.id != probe.id && (least..=greatest).contains(&other.values[output])
        };
        let mut most: f64 = 0.0;
        for (at, _) in self.space.axes.iter().enumerate().filter(|(_, axis)| !axis.is_categorical())
        {
            let (mut low, mut high, own) = (f64::MAX, f64::MIN, probe.setpoints[at]);
            for other in
                self.probes().filter(|other| other.state == State::Measured && is_among(other))
            {
                (low, high) = (low.min(other.setpoints[at]), high.max(other.setpoints[at]));
            }
            if high > low {
                most = most.max((own - high).max(low - own) / (high - low));
            }
        }
        most
    }
}
