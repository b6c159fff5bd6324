use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro128PlusPlus;

/// The only source of randomness. It is made anew from keys, so no state has to be stored.
#[derive(Clone)]
pub struct Random(Xoshiro128PlusPlus);

impl Random {
    /// One stream for each pair of `seed` and `key`.
    pub fn new(seed: u64, key: u64) -> Self {
        Self(Xoshiro128PlusPlus::seed_from_u64(seed ^ key.wrapping_mul(0xd134_2543_de82_ef95)))
    }

    pub fn seed(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform on `0..count`, or 0 if that is empty.
    pub fn below(&mut self, count: u32) -> u32 {
        ((u64::from(self.0.next_u32()) * u64::from(count)) >> 32) as u32
    }

    /// Uniform on `0..count`; the draw is 32 bits wide on every target.
    pub fn index(&mut self, count: usize) -> usize {
        self.below(count as u32) as usize
    }

    /// Uniform on [0, 1).
    pub fn uniform(&mut self) -> f32 {
        (self.0.next_u32() >> 8) as f32 / (1 << 24) as f32
    }

    /// Standard normal, by Box and Muller's transform.
    pub fn normal(&mut self) -> f32 {
        let radius = super::sqrt(-2.0 * libm::logf(1.0 - self.uniform()) + 1e-30);
        // Good to 0.1 %, which a draw can bear, and without libm's 600 bytes of stack.
        radius * micromath::F32(core::f32::consts::TAU * self.uniform()).cos().0
    }
}
