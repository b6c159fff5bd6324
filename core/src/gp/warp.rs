//! The bends that a response may be modelled through: Box and Cox's powers, with a pole beside the readings.
//!
//! A logarithm suits a response that spans decades. A root turns a quartic, and a square turns a cone,
//! into the bowl that the trend learns from few probes.

use bytemuck::{Pod, Zeroable};

use crate::math::{exp, max, min, sqrt};

#[derive(Clone, Copy, PartialEq)]
enum Power {
    Logarithm = 0,
    Root = 1,
    Square = 2,
}

/// Maps t in [−1, 0] to ±(uᵖ − 1)/p, where u = 1 + κt and the sign keeps the order. p = 0 is ln u.
/// With κ < 0 the pole lies above the values, with κ > 0 below, and κ = 0 changes nothing.
///
/// It holds κ, whose last two bits are the power: a word more for each model would cost a board some studies.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Warp(f32);

impl Warp {
    pub const NONE: Self = Self(0.0);
    /// So many choices in a row have the same power, each with its pole a little nearer.
    pub const RUNGS: i16 = 21;
    /// The last choice that is a logarithm, and the last of all.
    pub const LAST_LOGARITHM: i16 = Self::RUNGS;
    pub const LAST: i16 = 3 * Self::RUNGS;

    /// One of the bends on offer for values with this median. Choice 0 is none.
    ///
    /// The pole lies from three times to a fiftieth of the median's distance beyond the last value. If the
    /// likelihood could place it freely, it would put it on that value and score it infinitely well.
    pub fn choice(choice: i16, median: f32) -> Self {
        let (power, rung) = match choice {
            1..=Self::LAST_LOGARITHM => (Power::Logarithm, choice),
            _ if Self::is_mild(choice) => (Power::Square, choice.wrapping_sub(2 * Self::RUNGS)),
            _ => (Power::Root, choice - Self::RUNGS),
        };
        if !(1..=Self::RUNGS).contains(&rung) {
            return Self::NONE;
        }
        let distance = exp(1.35 - 0.25 * f32::from(rung));
        let bend = if median > -0.5 || power != Power::Logarithm {
            -1.0 / max(-median * distance, 1e-6)
        } else {
            1.0 / (1.0 + max((1.0 + median) * distance, 1e-3))
        };
        Self(f32::from_bits(bend.to_bits() & !3 | power as u32))
    }

    /// Whether a choice is none or a square, which tame no tail.
    pub fn is_mild(choice: i16) -> bool {
        !(1..=2 * Self::RUNGS).contains(&choice)
    }

    fn power(self) -> Power {
        match self.0.to_bits() & 3 {
            0 => Power::Logarithm,
            1 => Power::Root,
            _ => Power::Square,
        }
    }

    /// p, for any warp but none.
    pub fn exponent(self) -> f32 {
        [0.0, 0.5, 2.0][self.power() as usize]
    }

    /// A root and a square go on straight above the best value, where they would soon meet their pole.
    pub fn apply(self, t: f32) -> f32 {
        let (stretched, above) = (1.0 + self.0 * min(t, 0.0), -self.0 * max(t, 0.0));
        match self.power() {
            _ if self == Self::NONE => t,
            Power::Logarithm => self.log_stretch(t) * self.size(),
            Power::Root => above - 2.0 * self.0 * min(t, 0.0) / (1.0 + sqrt(stretched)),
            Power::Square => above - 0.5 * self.0 * min(t, 0.0) * (1.0 + stretched),
        }
    }

    /// ln u.
    pub fn log_stretch(self, t: f32) -> f32 {
        libm::logf(max(1.0 + self.0 * t, 1e-10))
    }

    /// The bent value at which ln u is `depth`, for a bend that squeezes.
    pub fn at_depth(self, depth: f32) -> f32 {
        if self.power() == Power::Root { 2.0 - 2.0 * exp(0.5 * depth) } else { -depth }
    }

    /// The sign that keeps the order of a logarithm.
    fn size(self) -> f32 {
        if self.0 < 0.0 { -1.0 } else { 1.0 }
    }

    /// Whether it squeezes low values.
    pub fn is_squeezing(self) -> bool {
        self.0 < 0.0 && self.power() != Power::Square
    }

    /// If it squeezes low values: the factor that takes bent values back to [−1, 0].
    pub fn squeeze(self) -> Option<f32> {
        self.is_squeezing().then(|| -1.0 / self.apply(-1.0))
    }

    /// The sum of the logarithms of the slopes at `values`, each over the slope at 0.
    #[inline(never)]
    pub fn log_slopes(self, values: &[f32]) -> f32 {
        // u is within 1e-4 and 1e7, so four of them make one product.
        let stretch = |four: &[f32]| four.iter().map(|t| 1.0 + self.0 * t).product();
        let sum: f32 = values.chunks(4).map(|four| libm::logf(stretch(four))).sum();
        sum * (self.exponent() - 1.0)
    }

    pub fn log_slope_at_zero(self) -> f32 {
        if self == Self::NONE { 0.0 } else { libm::logf(self.0.abs()) }
    }

    /// [`undo`](Self::undo) and its slope, for any warp but none.
    #[inline]
    pub fn tangent(self, bent: f32) -> (f32, f32) {
        let (pole, below) = (1.0 / self.0, min(bent, 0.0));
        // u − 1, and its slope against the bent value but for the sign.
        let (stretch, slope) = match self.power() {
            Power::Logarithm => {
                let stretched = exp(min(bent * self.size(), 15.0));
                (stretched - 1.0, stretched)
            }
            Power::Root => (0.25 * below * below - bent, 1.0 - 0.5 * below),
            Power::Square => {
                let stretched = sqrt(1.0 - 2.0 * below);
                (below - bent - 2.0 * below / (1.0 + stretched), 1.0 / stretched)
            }
        };
        (stretch * pole, slope * pole.abs())
    }

    pub fn undo(self, bent: f32) -> f32 {
        if self == Self::NONE { bent } else { self.tangent(bent).0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Box and Cox's own form, in f64.
    fn box_cox(warp: Warp, t: f64) -> f64 {
        let (bend, power) = (f64::from(warp.0), [0.0, 0.5, 2.0][warp.power() as usize]);
        let u = 1.0 + bend * t;
        bend.signum() * if power == 0.0 { u.ln() } else { (u.powf(power) - 1.0) / power }
    }

    fn every_bend() -> impl Iterator<Item = Warp> {
        let medians = [-1e-3, -0.05, -0.4, -0.9];
        (1..=Warp::LAST).flat_map(move |choice| medians.map(|median| Warp::choice(choice, median)))
    }

    fn assert_near(found: f32, expected: f64) {
        let error = (f64::from(found) - expected).abs();
        assert!(error < 2e-4 * expected.abs() + 1e-6, "{found}, not {expected}");
    }

    #[test]
    fn each_bend_its_slope_and_its_inverse_agree_with_the_closed_form() {
        for warp in every_bend() {
            let slope = |t: f64| (box_cox(warp, t + 1e-9) - box_cox(warp, t - 1e-9)) / 2e-9;
            let values = [-1.0, -0.7, -0.31, -0.04, -0.002, 0.0];
            for t in values {
                let bent = box_cox(warp, t.into());
                assert_near(warp.apply(t), bent);
                let (back, inverse_slope) = warp.tangent(bent as f32);
                assert_near(back, t.into());
                assert_near(inverse_slope, 1.0 / slope(t.into()));
                if warp.is_squeezing() {
                    assert_near(warp.at_depth(warp.log_stretch(t)), bent);
                }
            }
            let logarithms = values.iter().map(|&t| (slope(t.into()) / slope(0.0)).ln());
            assert_near(warp.log_slopes(&values), logarithms.sum());
            assert_near(warp.log_slope_at_zero(), slope(0.0).ln());
        }
    }

    #[test]
    fn a_root_and_a_square_go_on_straight_past_their_pole() {
        for warp in every_bend().filter(|warp| warp.power() != Power::Logarithm) {
            for t in [1e-3, 0.2, 5.0] {
                assert_near(warp.apply(t), f64::from(-warp.0 * t));
                assert_near(warp.undo(warp.apply(t)), t.into());
            }
        }
    }

    #[test]
    fn a_choice_that_is_not_on_offer_bends_nothing() {
        for choice in [i16::MIN, -1, 0, Warp::LAST + 1, i16::MAX] {
            assert!(Warp::choice(choice, -0.2) == Warp::NONE);
        }
    }
}
