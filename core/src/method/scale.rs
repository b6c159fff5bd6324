use bytemuck::{Pod, Zeroable};

use crate::record::is_absent;

/// A lone reading is wild if it lies this many times the range of the others away from them.
/// One that is far better may be a real find, so it gets more benefit of the doubt.
const WILD_ABOVE: f64 = 20.0;
pub(super) const WILD_BELOW: f64 = 8.0;

/// Maps the user's f64 readings onto [−1, 0]. The best is 0, where f32 is finest.
///
/// It works on halves, so that no difference of two finite readings overflows.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Scale {
    half_top: f64,
    /// 0 if all readings are the same.
    half_range: f64,
}

impl Scale {
    /// For values that are in [−1, 0] already.
    pub const UNIT: Self = Self { half_top: 0.0, half_range: 0.5 };

    /// With `robust`, a lone reading far from all others is left outside, to be clipped.
    #[inline(never)]
    pub fn spanning(readings: &mut dyn Iterator<Item = f64>, robust: bool) -> Self {
        let (mut highs, mut lows, mut count) = ([f64::MIN; 2], [f64::MAX; 2], 0);
        for half in readings.filter(|&reading| !is_absent(reading)).map(|reading| 0.5 * reading) {
            if half > highs[1] {
                highs = if half > highs[0] { [half, highs[0]] } else { [highs[0], half] };
            }
            if half < lows[1] {
                lows = if half < lows[0] { [half, lows[0]] } else { [lows[0], half] };
            }
            count += 1;
        }
        if count == 0 {
            return Self { half_top: 0.0, half_range: 0.0 };
        }
        let (mut top, mut bottom, bulk) = (highs[0], lows[0], highs[1] - lows[1]);
        if robust && count >= 6 && bulk > 0.0 {
            if top - highs[1] > WILD_ABOVE * bulk {
                top = highs[1] + 0.1 * bulk;
            }
            if lows[1] - bottom > WILD_BELOW * bulk {
                bottom = lows[1] - 0.1 * bulk;
            }
        }
        Self { half_top: top, half_range: top - bottom }
    }

    /// The same top, with −1 at `bottom` if that is below it.
    pub fn down_to(self, bottom: f64) -> Self {
        let half_range = self.half_top - 0.5 * bottom;
        if half_range > 0.0 { Self { half_range, ..self } } else { self }
    }

    /// The same top, and this share of the range.
    pub fn part(self, share: f32) -> Self {
        Self { half_range: self.half_range * f64::from(share), ..self }
    }

    pub fn is_constant(&self) -> bool {
        self.half_range <= 0.0
    }

    fn half_size(&self) -> f64 {
        if self.is_constant() { self.half_top.abs().max(0.5) } else { self.half_range }
    }

    /// What 1 is worth to the user.
    pub fn size(&self) -> f64 {
        2.0 * self.half_size()
    }

    /// Any value, a bound or a reference too, in the model's units.
    pub fn unit(&self, value: f64) -> f32 {
        (((0.5 * value - self.half_top) / self.half_size()) as f32).clamp(-1e6, 1e6)
    }

    /// Whether a reading lies outside it by more than rounding.
    pub fn leaves_out(&self, reading: f64) -> bool {
        (self.unit(reading) + 0.5).abs() > 0.501
    }

    /// A reading in the model's units.
    pub fn clipped(&self, reading: f64) -> f32 {
        self.unit(reading).clamp(-1.0, 0.0)
    }

    pub fn value(&self, unit: f32) -> f64 {
        2.0 * (self.half_top + f64::from(unit) * self.half_size())
    }
}
