//! Drawing in a long tail of bad readings, for a search's model.
//!
//! A search need not know how bad the hopeless places are. A cliff that is thousands of times the
//! height of the good ground would set the model's lengths, and the front's ends would lie down it.

use crate::math::{max, min};

/// The tail begins at so many times the median's distance from the best.
const BEGINS: f32 = 5.0;
/// It is long if it begins within this share of the range.
const LONG: f32 = 0.25;
/// Far down it, each e-fold of distance adds this share of the way to where it begins.
const SOFTNESS: f32 = 0.3;

/// `values` are in [−1, 0], and are again afterwards. Those above `kept` stay in proportion. Returns
/// where the new −1 lies on the old scale, if the tail was long.
#[inline(never)]
pub fn draw_in(values: &mut [f32], median: f32, kept: f32) -> Option<f32> {
    let knee = min(BEGINS * median, kept);
    // With a median of 0, most readings share the best value and the rest say all that is known.
    if knee <= -LONG || median > -1e-9 {
        return None;
    }
    let unit = SOFTNESS * knee;
    let drawn =
        |value: f32| max(value, knee) + unit * libm::logf(max(1.0 + (value - knee) / unit, 1.0));
    let bottom = drawn(-1.0);
    values.iter_mut().for_each(|value| *value = drawn(*value) / -bottom);
    Some(bottom)
}

#[cfg(test)]
mod tests {
    use super::draw_in;

    const STEEP: [f32; 7] = [0.0, -0.001, -0.002, -0.004, -0.03, -0.5, -1.0];

    #[test]
    fn the_good_readings_keep_their_proportions_and_the_bad_their_order() {
        let mut values = STEEP;
        let bottom = draw_in(&mut values, -0.004, 0.0).unwrap();
        let expected = -0.02 - 0.006 * (1.0 + 0.98 / 0.006_f64).ln();
        assert!((f64::from(bottom) - expected).abs() < 1e-7);
        assert!((0..4).all(|at| (values[at] * -bottom - STEEP[at]).abs() < 1e-9));
        assert!(values.is_sorted_by(|a, b| a > b) && values[6] == -1.0);
    }

    #[test]
    fn what_lies_within_the_reference_is_kept() {
        let mut values = STEEP;
        let bottom = draw_in(&mut values, -0.004, -0.1).unwrap();
        assert!((values[4] * -bottom - STEEP[4]).abs() < 1e-8);
    }

    #[test]
    fn a_short_tail_and_a_plateau_are_left_alone() {
        for (median, kept) in [(-0.1, 0.0), (-0.004, -0.6), (0.0, 0.0)] {
            let mut values = STEEP;
            assert_eq!((draw_in(&mut values, median, kept), values), (None, STEEP));
        }
    }
}
