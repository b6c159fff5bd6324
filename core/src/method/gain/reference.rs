//! The reference point that a suggestion measures hypervolume from.
//!
//! Where the user gives none, no one guess serves. A narrow margin under the front shrinks the search
//! onto a corner of it, and a wide one wastes probes on its ends. So the wide one has every third turn.

use crate::MAX_OBJECTIVES;
use crate::math::{max, min};
use crate::method::Surrogate;

/// Which of three suggestions in a row this is. It sets the margin, and the doubt on the models.
#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    /// A narrow margin, and the most doubt.
    Daring,
    Wide,
    Narrow,
}

/// In the model's units: for each goal its reference, and the best belief.
pub type Frame = [(f32, f32); MAX_OBJECTIVES];

impl Turn {
    pub fn after(probes: usize) -> Self {
        [Self::Daring, Self::Wide, Self::Narrow][probes % 3]
    }

    /// A share of the front's own extent, and one of the way down to the worst reading, which fades
    /// as the front fills. A surface takes more points to fill than a curve, and an early front is
    /// the likeliest to lack a far piece.
    fn shares(self, goals: usize, probes: usize) -> (f32, f32) {
        let early = 45.0 / probes.clamp(10, 45) as f32;
        match self {
            Self::Wide => (0.6, early * if goals > 2 { 10.0 } else { 5.0 }),
            Self::Narrow | Self::Daring => (0.2, 0.03),
        }
    }

    /// The user's reference where there is one, else this turn's margin under the front.
    pub fn frame(self, surrogate: &Surrogate, front: &[u16]) -> Frame {
        let (of_front, of_rest) = self.shares(surrogate.goals, surrogate.training.record.count());
        let mut frame = [(0.0, 0.0); MAX_OBJECTIVES];
        for (goal, ends) in frame.iter_mut().enumerate().take(surrogate.goals) {
            let output = &surrogate.training.record.outputs[goal];
            let beliefs = front.iter().map(|&row| surrogate.belief(goal, row.into()));
            let (worst, best) =
                beliefs.fold((f32::MAX, f32::MIN), |(a, b), x| (min(a, x), max(b, x)));
            let reference = match output.reference() {
                Some(given) => {
                    surrogate.worth(goal, surrogate.scales[goal].unit(output.upward(given)))
                }
                None if front.is_empty() => -1.1,
                None => {
                    worst
                        - of_front * (best - worst)
                        - of_rest * max(worst + 1.0, 0.1) / front.len() as f32
                }
            };
            *ends = (reference, if front.is_empty() { 0.0 } else { best });
        }
        come_down(&mut frame[..surrogate.goals], surrogate, front);
        frame
    }
}

/// While nothing is above the reference, every gain is too small to tell apart. So it comes down to below
/// the nearest point, and the search works its way up from there.
fn come_down(frame: &mut [(f32, f32)], surrogate: &Surrogate, front: &[u16]) {
    let mut nearest = (f32::MAX, 0);
    for row in front.iter().map(|&row| usize::from(row)) {
        let lacks =
            frame.iter().enumerate().map(|(goal, ends)| ends.0 - surrogate.belief(goal, row));
        let shortfall = lacks.fold(f32::MIN, max);
        if shortfall < nearest.0 {
            nearest = (shortfall, row);
        }
    }
    for (goal, (reference, _)) in frame.iter_mut().enumerate() {
        if nearest.0 >= 0.0 && !front.is_empty() {
            let own = surrogate.belief(goal, nearest.1);
            *reference = min(*reference, own - 0.5 * max((*reference - own).abs(), 1e-6));
        }
    }
}
