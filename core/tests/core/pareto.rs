use paretino_core::pareto::{hypervolume, hypervolume_scratch, rank};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::reference::over_boxes;
use crate::support::seeded;

/// Few distinct values, so that ties and repeats are common.
fn clouds(objectives: std::ops::Range<usize>, most: usize) -> impl Strategy<Value = Vec<Vec<f64>>> {
    objectives.prop_flat_map(move |width| {
        vec(vec((-1..5).prop_map(|value| f64::from(value) * 0.7), width), 1..most)
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn hypervolume_is_the_sum_of_the_covered_boxes(points in prop_oneof![clouds(1..5, 25), clouds(5..9, 4)]) {
        let reference = vec![0.0; points[0].len()];
        let mut scratch = vec![0.0; hypervolume_scratch(points.len(), reference.len())];
        let volume = hypervolume(&points.concat(), &reference, &mut scratch).unwrap();
        let expected = over_boxes(&points, &reference, 2.8, true, |_, low, high| high - low);
        prop_assert!((volume - expected).abs() < 1e-9, "{volume}, not {expected}");
    }

    #[test]
    fn a_rank_is_one_more_than_that_of_the_deepest_better_point(points in clouds(1..9, 40)) {
        let mut ranks = vec![0; points.len()];
        rank(&points.concat(), points[0].len(), &mut ranks).unwrap();
        for (point, &own) in points.iter().zip(&ranks) {
            let is_better = |other: &Vec<f64>| other != point && other.iter().zip(point).all(|(a, b)| a >= b);
            let above = points.iter().zip(&ranks).filter(|(other, _)| is_better(other)).map(|(_, &rank)| rank).max();
            prop_assert_eq!(own, above.unwrap_or(0) + 1);
        }
    }
}
