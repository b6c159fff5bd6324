//! A best reading that keeps recurring is a ceiling: a yield of 100, an error of 0.
//!
//! A smooth model cannot know that, and promises more just beyond. With several objectives such a promise is
//! multiplied by all of the others' range, and probe after probe would go to it.

use crate::method::Surrogate;

/// For each goal, how many readings tie for the best.
#[derive(Clone, Copy)]
pub struct Ceilings([u8; crate::MAX_OBJECTIVES]);

impl Ceilings {
    pub const NONE: Self = Self([1; _]);

    #[inline(never)]
    pub fn find(surrogate: &Surrogate) -> Self {
        let mut all = Self::NONE;
        for (goal, ties) in all.0.iter_mut().enumerate().take(surrogate.goals) {
            let scale = surrogate.scales[goal];
            if surrogate.aim(goal).is_none() && !scale.is_constant() {
                let best =
                    surrogate.training.readings(goal).filter(|&one| scale.unit(one).abs() < 1e-9);
                *ties = best.count().clamp(1, 100) as u8;
            }
        }
        all
    }

    /// The share of a gain beyond the best reading that is not believed.
    #[inline(always)]
    pub fn disbelief(self, goal: usize) -> Option<f32> {
        let ties = f32::from(self.0[goal]);
        (self.0[goal] > 1).then(|| 1.0 - 1.0 / (ties * ties * ties))
    }
}
