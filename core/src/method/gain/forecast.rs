//! What a goal will be worth at a block of candidates, as every gain needs it.

use bytemuck::{Pod, Zeroable};

use crate::math::{Lanes, exp, lanes, max, normal};

/// A normal distribution for each candidate, in its model's unwarped units.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Moments {
    pub mean: Lanes,
    pub deviation: Lanes,
}

/// The worth W of a goal: its reading, or minus the reading's distance from a target.
#[derive(Clone, Copy)]
pub struct Forecast {
    /// The worth of the mean reading.
    pub mean: Lanes,
    pub deviation: Lanes,
    inverse: Lanes,
    is_aimed: bool,
}

impl Forecast {
    #[inline(always)]
    pub fn new(&Moments { mean, deviation }: &Moments, aim: Option<f32>) -> Self {
        Self {
            mean: aim.map_or(mean, |aim| lanes(|l| -(mean[l] - aim).abs())),
            deviation,
            inverse: lanes(|l| 1.0 / deviation[l]),
            is_aimed: aim.is_some(),
        }
    }

    /// E[max(W − t, 0)].
    #[inline(always)]
    pub fn excess(&self, t: f32) -> Lanes {
        if crate::EXPERIMENTS && self.is_aimed {
            return self.excess_within(max(-t, 0.0));
        }
        lanes(|l| self.deviation[l] * normal::excess((self.mean[l] - t) * self.inverse[l]))
    }

    /// P(W > t).
    #[inline(always)]
    pub fn chance(&self, t: f32) -> Lanes {
        let above = |t: f32| lanes(|l| normal::cdf((self.mean[l] - t) * self.inverse[l]));
        if crate::EXPERIMENTS && self.is_aimed {
            let (near, far) = (above(t), above(-t));
            return lanes(|l| max(near[l] - far[l], 0.0));
        }
        above(t)
    }

    /// The mean of a triangle that reaches `reach` to either side of the target.
    #[inline(never)]
    fn excess_within(&self, reach: f32) -> Lanes {
        lanes(|l| {
            let (z, width) = (self.mean[l] * self.inverse[l], reach * self.inverse[l]);
            // The exact form is a second difference, which f32 loses for a narrow triangle.
            let share = if width < 0.1 {
                let density = 0.398_942_3 * exp(-0.5 * z * z);
                width * width * density * (1.0 + width * width * (z * z - 1.0) * (1.0 / 12.0))
            } else {
                normal::excess(z + width) - 2.0 * normal::excess(z) + normal::excess(z - width)
            };
            self.deviation[l] * max(share, 0.0)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_s_excess_and_chance_agree_with_sums_in_f64() {
        for (mean, deviation, reach) in
            [(0.3, 0.2, 0.1), (0.5, 0.1, 0.002), (0.9, 0.15, 0.3), (0.5, 0.01, 0.2)]
        {
            let moments =
                Moments { mean: lanes(|_| mean as f32), deviation: lanes(|_| deviation as f32) };
            let forecast = Forecast::new(&moments, Some(0.5));
            let (mut excess, mut chance, step) = (0.0, 0.0, reach / 2000.0);
            for index in -2000..2000 {
                let offset: f64 = (f64::from(index) + 0.5) * step;
                let z: f64 = (0.5 + offset - mean) / deviation;
                let mass = step * (-0.5 * z * z).exp() / (deviation * std::f64::consts::TAU.sqrt());
                (excess, chance) = (excess + mass * (reach - offset.abs()), chance + mass);
            }
            let t = -reach as f32;
            assert!(
                (f64::from(forecast.excess(t)[0]) / excess - 1.0).abs() < 2e-3,
                "{mean} {reach}"
            );
            assert!(
                (f64::from(forecast.chance(t)[0]) / chance - 1.0).abs() < 2e-3,
                "{mean} {reach}"
            );
        }
    }
}
