//! A test problem in the place of a rig.

use paretino_core::problems::Problem;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::{Order, Reading, Rig};
use crate::error::Result;
use crate::record::Run;
use crate::study::Setting;

pub struct Function {
    pub problem: Problem,
    pub noise: f64,
}

impl Rig for Function {
    fn measure(&mut self, order: &Order, run: &Run) -> Result<Reading> {
        let point: Vec<f64> = order.setpoints.iter().filter_map(Setting::number).collect();
        let mut values = vec![0.0; self.problem.goals().len()];
        self.problem.evaluate(&point, &mut values)?;
        if self.noise > 0.0 {
            // Seeded by the probe, so that a resumed run reads the same.
            let stream = SplitMix64::seed_from_u64(run.definition().seed).next_u64();
            let mut random = SplitMix64::seed_from_u64(stream ^ u64::from(order.id));
            values.iter_mut().for_each(|value| *value += self.noise * normal(&mut random));
        }
        Reading::of(&values.into_iter().map(Some).collect::<Vec<_>>(), order, run.definition())
    }
}

/// By Box and Muller's transform, with libm's functions, which are the same on every system.
fn normal(random: &mut SplitMix64) -> f64 {
    let mut uniform = || (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
    (-2.0 * libm::log(1.0 - uniform())).sqrt() * libm::cos(std::f64::consts::TAU * uniform())
}
