//! A logarithmic bend for responses that span decades, chosen by likelihood.

use bytemuck::{Pod, Zeroable};

use crate::math::{exp, max, min};

/// Maps t in [−1, 0] to ln(1 + κt)/κ. κ < 0 squeezes a long tail of low values, κ > 0 one of high
/// values, and κ = 0 changes nothing.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Warp(f32);

impl Warp {
    pub const NONE: Self = Self(0.0);
    pub const CHOICES: i16 = 5;

    /// One of the bends on offer for values with this median. Choice 0 is none.
    ///
    /// The logarithm's pole stays at a distance set by the median: if the likelihood could place it
    /// freely, it would put it on the last value and score that point infinitely well.
    pub fn choice(choice: i16, median: f32) -> Self {
        let distance = match choice {
            1 => 3.0,
            2 => 0.7,
            3 => 0.15,
            4 => 0.03,
            _ => return Self::NONE,
        };
        if median > -0.5 {
            Self(-1.0 / max(-median * distance, 1e-6))
        } else {
            Self(1.0 / (1.0 + max((1.0 + median) * distance, 1e-3)))
        }
    }

    pub fn apply(self, t: f32) -> f32 {
        if self == Self::NONE { t } else { self.log_stretch(t) * self.size() }
    }

    /// ln(1 + κt), which is minus the logarithm of the slope but for a constant.
    pub fn log_stretch(self, t: f32) -> f32 {
        libm::logf(max(1.0 + self.0 * t, 1e-10))
    }

    /// Bent values are measured in units of the logarithm, with the sign that keeps their order.
    pub fn size(self) -> f32 {
        if self.is_squeezing() { -1.0 } else { 1.0 }
    }

    /// Whether it squeezes low values.
    pub fn is_squeezing(self) -> bool {
        self.0 < 0.0
    }

    /// If it squeezes low values: the factor that takes bent values back to [−1, 0].
    pub fn squeeze(self) -> Option<f32> {
        self.is_squeezing().then(|| 1.0 / self.log_stretch(-1.0))
    }

    pub fn log_slope_at_zero(self) -> f32 {
        if self == Self::NONE { 0.0 } else { libm::logf(self.0.abs()) }
    }

    /// [`undo`](Self::undo) and its slope, for any warp but none.
    #[inline(always)]
    pub fn tangent(self, bent: f32) -> (f32, f32) {
        let (stretch, pole) = (exp(min(bent * self.size(), 15.0)), 1.0 / self.0);
        ((stretch - 1.0) * pole, stretch * pole.abs())
    }

    #[inline(always)]
    pub fn undo(self, bent: f32) -> f32 {
        if self == Self::NONE { bent } else { (exp(min(bent * self.size(), 15.0)) - 1.0) / self.0 }
    }
}
