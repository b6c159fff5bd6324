//! The normal distribution, within 2e-5 *relative* out to seven deviations: late in a study every
//! score lies in the tail. Past that the results still fall, but only as a power of the distance.
//!
//! Each tail is e^(−a²/2) times a minimax polynomial in t = 1/(1 + a/4).

use super::{exp, max};

const TAIL: [f32; 8] = [
    -0.039_262_637,
    0.085_765_27,
    0.007_058_063_5,
    0.073_503_695,
    0.079_989_93,
    0.093_462_91,
    0.099_746_96,
    0.099_735_25,
];
const EXCESS: [f32; 8] = [
    -0.071_577_41,
    0.128_473_42,
    0.036_914_94,
    0.075_958_42,
    0.084_994_12,
    0.069_317_095,
    0.049_925_294,
    0.024_932_815,
];

#[inline(always)]
fn decay(c: &[f32; 8], a: f32) -> (f32, f32) {
    let t = 1.0 / (1.0 + 0.25 * a);
    let upper = ((c[0] * t + c[1]) * t + c[2]) * t + c[3];
    let polynomial = (((upper * t + c[4]) * t + c[5]) * t + c[6]) * t + c[7];
    (polynomial * t * exp(-0.5 * a * a), t)
}

/// P(Z < z) for a standard normal Z.
#[inline(always)]
pub fn cdf(z: f32) -> f32 {
    let (tail, _) = decay(&TAIL, z.abs());
    if z > 0.0 { 1.0 - tail } else { tail }
}

/// E[max(Z + z, 0)] for a standard normal Z.
#[inline(always)]
pub fn excess(z: f32) -> f32 {
    let (tail, t) = decay(&EXCESS, z.abs());
    max(z, 0.0) + tail * t
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tails_agree_with_the_error_function() {
        for i in -7000..=7000 {
            let z = i as f32 / 1000.0;
            let x = f64::from(z);
            let below = 0.5 * libm::erfc(-x / 2f64.sqrt());
            let density = (-0.5 * x * x).exp() / std::f64::consts::TAU.sqrt();
            assert!((f64::from(cdf(z)) / below - 1.0).abs() < 2e-5, "cdf at {z}");
            assert!((f64::from(excess(z)) / (x * below + density) - 1.0).abs() < 2e-5, "at {z}");
        }
    }
}
