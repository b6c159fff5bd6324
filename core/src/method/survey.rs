//! How large the believed front is, and how much of it is new.

use super::Surrogate;
use super::gain::{Fan, Frame, Turn};
use crate::MAX_OBJECTIVES;
use crate::math::max;

const RAYS: usize = 512;

#[derive(Default)]
pub struct Survey {
    /// From the reference to the best, in each model's units.
    pub extents: [f32; MAX_OBJECTIVES],
    /// The share of that box which is dominated: by all probes, and by those before `since`.
    pub filled: f32,
    pub filled_before: f32,
    /// The id of the first probe that counts as new.
    pub since: u32,
}

impl Survey {
    /// `rows` begins with the front's `count`, and is written over.
    #[inline(never)]
    pub fn take(&mut self, surrogate: &Surrogate, rows: &mut [u16], count: usize) {
        let (training, fan) = (surrogate.training, Fan { seed: 0, goals: surrogate.goals });
        let mut frame: Frame = Turn::Narrow.frame(surrogate, &rows[..count]);
        if fan.goals == 1 {
            // One best probe has no extent, so it is measured from the mean of the first ones.
            let first = (0..training.measured.min(10)).map(|row| surrogate.belief(0, row));
            let (sum, count) =
                first.filter(|one| one.is_finite()).fold((0.0, 0.0), |(a, b), x| (a + x, b + 1.0));
            frame[0].0 = if count > 1.0 { sum / count } else { -1.0 };
        }
        self.extents = frame.map(|(reference, best)| max(best - reference, 1e-7));
        [self.filled, self.filled_before] = [u32::MAX, self.since].map(|end| {
            let old = surrogate
                .contenders()
                .filter(|&row| row < training.measured && training.probe(row).id < end);
            let count = rows.iter_mut().zip(old).map(|(place, row)| *place = row as u16).count();
            let mut volume = 0.0;
            fan.cast(RAYS, (surrogate, &frame), &rows[..count], &mut |_, reach| {
                volume += fan.volume(reach)
            });
            volume / RAYS as f32
        });
    }
}
