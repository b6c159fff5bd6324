//! Which readings far from the others are believed.

use paretino_core::{Estimate, Goal, Setpoint};

use crate::support::{UNIT, predict, study};

#[test]
fn a_far_point_that_the_data_explain_is_believed_as_it_is() {
    type Response = fn(f64) -> f64;
    let cases: [(Response, f64, f64); 5] = [
        (|x| x, 60.0, 60.0),
        (|x| x, 60.0, 100.0),
        (|x| x, 2000.0, 2000.0),
        (|x| 7.0 - 3.0 * x, 150.0, 200.0),
        (|x| x * x, 60.0, 60.0),
    ];
    for (case, (response, far, end)) in cases.into_iter().enumerate() {
        for goal in [Goal::Min, Goal::Max] {
            let mut study = study(10, 1, &[Setpoint::continuous(0.0, end)], 0);
            study.add_objective("y", goal).unwrap();
            for x in [1.0, 2.0, 3.0, 4.0, 5.0, far] {
                study.add(&[x], &[response(x)]).unwrap();
            }
            let (Estimate { mean, deviation, .. }, expected) =
                (predict(&mut study, &[far / 2.0]), response(far / 2.0));
            assert_eq!(study.wild().count(), 0, "{case}");
            let miss = (mean - expected).abs();
            assert!(
                miss < 0.1 * response(far).abs() && miss < 2.0 * deviation,
                "{case} {goal:?}: {mean} ± {deviation}"
            );
        }
    }
}

#[test]
fn far_points_do_not_hide_each_other() {
    let near = [[48.0, 50.0], [49.0, 52.0], [50.0, 48.0], [51.0, 51.0], [52.0, 49.0], [50.5, 50.0]];
    // On both sides; and beside one that lies along a contour, and so reads like the near ones.
    for far in
        [[[0.0, 0.0], [100.0, 100.0]], [[0.0, 0.0], [0.0, 100.0]], [[100.0; 2], [100.0, 0.0]]]
    {
        for goal in [Goal::Min, Goal::Max] {
            let mut study = study(10, 1, &[Setpoint::continuous(0.0, 100.0); 2], 0);
            study.add_objective("y", goal).unwrap();
            let plane = |x: &[f64; 2]| 7.0 + 3.0 * (x[0] + x[1]);
            near.iter().chain(&far).for_each(|x| _ = study.add(x, &[plane(x)]).unwrap());
            for at in far.iter().flat_map(|&x| [x, x.map(|one| 25.0 + one / 2.0)]) {
                let estimate = predict(&mut study, &at);
                assert!((estimate.mean - plane(&at)).abs() < 5.0, "{far:?} {at:?}: {estimate:?}");
            }
        }
    }
}

#[test]
fn a_lone_reading_that_no_probe_gainsays_is_believed() {
    type Place = fn(f64) -> [f64; 3];
    // After replicates; far down a steep slope; the first move of a setpoint; a new category.
    let cases: [(Place, [f64; 3]); 4] = [
        (|_| [0.1, 0.5, 0.0], [0.6, 0.5, 0.0]),
        (|t| [0.5 + 0.5 * t, 0.5, 0.0], [0.0, 0.5, 0.0]),
        (|t| [t, 0.5, 0.0], [0.5, 0.7, 0.0]),
        (|t| [t, t, f64::from(t > 0.5)], [0.5, 0.5, 2.0]),
    ];
    for (case, (place, own)) in cases.into_iter().enumerate() {
        for (goal, reading) in [(Goal::Min, 60.0), (Goal::Max, 60.0), (Goal::Max, -50.0)] {
            let mut study = study(10, 1, &[UNIT; 2], 0);
            study.add_categories("kind", ["a", "b", "c"]).unwrap();
            study.add_objective("y", goal).unwrap();
            for t in (0..7).map(|step| f64::from(step) / 6.0) {
                study.add(&place(t), &[2.0 + t]).unwrap();
            }
            study.add(&own, &[reading]).unwrap();
            let estimate = predict(&mut study, &own);
            assert!((estimate.mean - reading).abs() < 5.0, "{case} {goal:?}: {estimate:?}");
        }
    }
}

#[test]
fn a_lone_reading_among_its_neighbours_is_still_reined_in() {
    let mut study = study(20, 1, &[UNIT], 1);
    for step in 0..=10 {
        let x = f64::from(step) / 10.0;
        study.add(&[x], &[if step == 3 { 60.0 } else { x }]).unwrap();
    }
    assert_eq!(study.wild().count(), 0);
    assert!(predict(&mut study, &[0.3]).mean < 1.2);
}
