//! Branch-free f32 functions for the inner loops. Unlike calls into libm they inline and vectorise.
//! The smallest board calls the longer ones all the same: it has no FPU, and little flash.

/// The larger of two numbers, without the cost of `f32::max`'s rule for NaN.
#[inline(always)]
pub fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The smaller of two numbers, without the cost of `f32::min`'s rule for NaN.
#[inline(always)]
pub fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// eˣ within 3e-7, for x ≤ 80. It levels off at e⁻²⁵, so that products stay clear of subnormals.
#[cfg_attr(not(feature = "small-stack"), inline(always))]
#[cfg_attr(feature = "small-stack", inline(never))]
pub fn exp(x: f32) -> f32 {
    // Adding 1.5 × 2²³ rounds to a whole number and leaves it in the low bits.
    const ROUND: f32 = 12_582_912.0;
    const LN2_HIGH: f32 = 355.0 / 512.0;
    const LN2_LOW: f32 = -2.121_944_4e-4;
    let x = max(x, -25.0);
    let shifted = x * core::f32::consts::LOG2_E + ROUND;
    let twos = shifted - ROUND;
    let r = x - twos * LN2_HIGH - twos * LN2_LOW;
    let series = (((0.008_333_286 * r + 0.041_875_113) * r + 0.166_669_35) * r + 0.499_993_77) * r;
    let near_one = (series + 1.0) * r + 1.0;
    f32::from_bits(near_one.to_bits().wrapping_add(shifted.to_bits() << 23))
}

/// √x within 1e-6, for x ≥ 0. Stable `core` has no way to the FPU's own square root.
#[cfg_attr(not(feature = "small-stack"), inline(always))]
#[cfg_attr(feature = "small-stack", inline(never))]
pub fn sqrt(x: f32) -> f32 {
    let guess = f32::from_bits(0x5f1f_fff9_u32.wrapping_sub(x.to_bits() >> 1));
    let inverse = 0.703_952_25 * guess * (2.389_244_6 - x * guess * guess);
    let root = x * inverse;
    root * (1.5 - 0.5 * root * inverse)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_agrees_with_f64() {
        for i in -25_000..=80_000 {
            let x = i as f32 / 1000.0;
            assert!((f64::from(exp(x)) / f64::from(x).exp() - 1.0).abs() < 3e-7, "at {x}");
        }
        assert_eq!(exp(0.0), 1.0);
    }

    #[test]
    fn sqrt_agrees_with_f64() {
        for i in -30_000..30_000 {
            let x = 10f32.powf(i as f32 / 1000.0);
            assert!((f64::from(sqrt(x)) / f64::from(x).sqrt() - 1.0).abs() < 1e-6, "at {x}");
        }
        assert_eq!(sqrt(0.0), 0.0);
    }
}
