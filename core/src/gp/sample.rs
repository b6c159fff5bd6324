//! Draws from the prior by random Fourier features (Rahimi and Recht, 2007), for Thompson sampling.

use core::f32::consts::{SQRT_2, TAU};

use super::{Covariance, Kernel};
use crate::math::{Random, sqrt};

const FEATURES: u64 = 96;
const CHUNK: usize = 16;

/// Adds one draw from the prior, of unit variance, to `values`. `coordinate(point, axis)` places them.
///
/// The features are drawn again from `seed` on each call, which costs time but no memory.
pub fn add_prior_sample(
    covariance: &Covariance,
    seed: u64,
    coordinate: impl Fn(usize, usize) -> f32,
    values: &mut [f32],
    tick: &dyn Fn(),
) {
    let amplitude = SQRT_2 / sqrt(FEATURES as f32);
    for (chunk, values) in values.chunks_mut(CHUNK).enumerate() {
        for feature in 0..FEATURES {
            tick();
            let mut random = Random::new(seed, feature);
            // The spectrum of Matérn 5/2 is Student's t with five degrees of freedom.
            let stretch = match covariance.kernel {
                Kernel::Gaussian => 1.0,
                Kernel::Auto | Kernel::Matern52 => {
                    let four =
                        -2.0 * libm::logf((1.0 - random.uniform()) * (1.0 - random.uniform()));
                    let one = random.normal();
                    sqrt(5.0 / (four + one * one + 1e-6))
                }
            };
            let mut phases = [TAU * random.uniform(); CHUNK];
            for (axis, &weight) in covariance.weights.iter().enumerate() {
                let scale = stretch * sqrt(weight);
                let places = (chunk * CHUNK..).map(|point| coordinate(point, axis));
                let pairs = phases[..values.len()].iter_mut().zip(places);
                if covariance.inputs.is_categorical(axis) {
                    // Each category is a corner of a simplex with sides of 1.
                    let key = random.seed();
                    pairs.for_each(|(phase, x)| {
                        *phase += scale * Random::new(key, x as u64).normal() / SQRT_2
                    });
                } else {
                    let frequency = scale * random.normal();
                    pairs.for_each(|(phase, x)| *phase += frequency * x);
                }
            }
            for (value, phase) in values.iter_mut().zip(phases) {
                // By path: with std in the build, `phase.cos()` would be another function.
                *value += amplitude * micromath::F32(phase.clamp(-1e6, 1e6)).cos().0;
            }
        }
    }
}
