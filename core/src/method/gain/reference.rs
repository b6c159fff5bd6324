//! The reference point that a suggestion measures hypervolume from.

use crate::math::{max, min};
use crate::method::Surrogate;

/// The user's reference where there is one, else a margin under the front, in the model's units.
pub fn choose(surrogate: &Surrogate, front: &[u16]) -> [f32; 3] {
    let beliefs = |goal| front.iter().map(move |&row| surrogate.belief(goal, row.into()));
    // A narrow margin shrinks the search onto a corner of the front, and a wide one wastes probes
    // on its ends. So they take turns. Each is a share of the front's own extent, and a share of
    // the way down to the worst reading that fades as the front fills.
    let wide = surrogate.training.record.count().is_multiple_of(2);
    let (of_front, of_rest) = if wide { (0.5, 3.0) } else { (0.1, 0.03) };
    let mut reference = [0.0; 3];
    for (goal, reference) in reference.iter_mut().enumerate().take(surrogate.goals) {
        let output = &surrogate.training.record.outputs[goal];
        let (worst, best) = (beliefs(goal).fold(f32::MAX, min), beliefs(goal).fold(f32::MIN, max));
        *reference = match output.reference() {
            Some(given) => surrogate.worth(goal, surrogate.scales[goal].unit(output.upward(given))),
            None if front.is_empty() => -1.1,
            None => {
                worst
                    - of_front * (best - worst)
                    - of_rest * max(worst + 1.0, 0.1) / front.len() as f32
            }
        };
    }
    // While nothing is above the reference, every gain is too small to tell apart. Come down to
    // the nearest point, so that the search works its way up from there.
    let shortfall = |&row: &u16| {
        (0..surrogate.goals)
            .map(|goal| reference[goal] - surrogate.belief(goal, row.into()))
            .fold(f32::MIN, max)
    };
    let nearest = front.iter().map(shortfall).fold(f32::MAX, min);
    if nearest >= 0.0 && !front.is_empty() {
        reference.map(|value| value - nearest)
    } else {
        reference
    }
}
