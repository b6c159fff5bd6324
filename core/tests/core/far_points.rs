//! Which readings far from the others are believed.

use paretino_core::{Estimate, Goal, Setpoint, Study};

use crate::support::{UNIT, predict, study};

fn unconfirmed(study: &mut Study) -> Vec<(u32, usize)> {
    study.with_model(&mut || (), |model| Ok(model.unconfirmed().collect())).unwrap()
}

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
            assert_eq!((study.wild().count(), unconfirmed(&mut study)), (0, vec![]), "{case}");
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
fn a_lone_reading_that_no_probe_gainsays_is_believed_and_named() {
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
            assert_eq!(unconfirmed(&mut study), [(8, 0)], "{case} {goal:?}");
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

/// Ten readings of `response` at 1 to 10, and more at far setpoints.
fn with_far(goal: Goal, response: impl Fn(f64) -> f64, far: &[(f64, f64)]) -> Study<'static> {
    let mut study = study(20, 1, &[Setpoint::continuous(0.0, 64.0)], 0);
    study.add_objective("y", goal).unwrap();
    let near = (1..=10).map(f64::from).map(|x| (x, response(x)));
    near.chain(far.iter().copied()).for_each(|(x, y)| _ = study.add(&[x], &[y]).unwrap());
    study
}

#[test]
fn a_far_reading_that_the_others_grow_towards_is_believed() {
    let responses: [fn(f64) -> f64; 4] = [
        |x| (x / 10.0).exp(),
        |x| (x / 5.0).exp(),
        // Arrhenius's law, from 280 K in steps of 4.
        |x| 1e9 * (-6000.0 / (280.0 + 4.0 * x)).exp(),
        |x| 100.0 + x.powi(3),
    ];
    for (case, response) in responses.into_iter().enumerate() {
        for (goal, sign) in
            [(Goal::Min, 1.0), (Goal::Max, 1.0), (Goal::Min, -1.0), (Goal::Max, -1.0)]
        {
            for places in [&[60.0][..], &[40.0, 60.0]] {
                let response = |x| sign * response(x);
                let far: Vec<_> = places.iter().map(|&x| (x, response(x))).collect();
                let mut study = with_far(goal, response, &far);
                let case = format!("{case} {goal:?} {sign} {places:?}");
                assert_eq!((study.wild().count(), unconfirmed(&mut study)), (0, vec![]), "{case}");
                let (there, between) = (predict(&mut study, &[60.0]), predict(&mut study, &[30.0]));
                assert!((there.mean / response(60.0) - 1.0).abs() < 0.02, "{case}: {there:?}");
                let miss = (between.mean - response(30.0)).abs();
                assert!(miss < 2.0 * between.deviation, "{case}: {between:?}");
            }
        }
    }
}

#[test]
fn growth_excuses_no_marker_and_nothing_that_it_would_not_reach() {
    // At 60 they would read 403.
    let cases: [&[(f64, f64)]; 5] = [
        &[(60.0, 999.0)],
        &[(55.0, 1023.0), (60.0, 1023.0)],
        &[(60.0, 40_300.0)],
        &[(11.0, 403.0)],
        &[(60.0, -4e6)],
    ];
    for far in cases {
        let study = with_far(Goal::Min, |x| (x / 10.0).exp(), far);
        assert_eq!(study.wild().count(), far.len(), "{far:?}");
    }
}

#[test]
fn growth_excuses_nothing_where_the_others_fall_or_have_no_slope() {
    // Each spans the factor of exp(x/10), which reads 148 times its last at 60.
    let responses: [fn(f64) -> f64; 2] =
        [|x| (-x / 10.0).exp(), |x| 0.95 - 0.125 * (x - 5.4).abs()];
    for (case, response) in responses.into_iter().enumerate() {
        for (goal, sign) in [(Goal::Min, 1.0), (Goal::Max, -1.0)] {
            let study = with_far(goal, |x| sign * response(x), &[(60.0, sign * 100.0)]);
            assert_eq!(study.wild().collect::<Vec<_>>(), [(11, 0)], "{case} {goal:?}");
        }
    }
}

#[test]
fn a_far_marker_is_believed_only_if_the_slope_of_the_others_leads_to_it() {
    type Response = fn(f64) -> f64;
    // A parabola could reach every one of these.
    let cases: [(Response, f64, bool); 6] = [
        (|x| 20.0 + 4.0 * x, 999.0, true),
        (|x| 20.0 + 4.0 * x, -999.0, true),
        (|x| 60.0 - 4.0 * x, 999.9, true),
        (|x| 20.0 + 5.0 * (x - 5.5).powi(2), 9999.0, true),
        (|x| 39.0 + 16.0 * x, 999.0, false),
        (|x| 21.0 - 17.0 * x, -999.0, false),
    ];
    for (case, (response, reading, is_wild)) in cases.into_iter().enumerate() {
        for goal in [Goal::Min, Goal::Max] {
            let study = with_far(goal, response, &[(60.0, reading)]);
            assert_eq!(study.wild().count(), usize::from(is_wild), "{case} {goal:?}");
        }
    }
}

#[test]
fn the_slope_towards_a_far_probe_is_taken_over_all_setpoints() {
    let near = [48.0, 50.0, 52.0].map(|a| [48.0, 50.0, 52.0].map(|b| [a, b]));
    let plane = |x: &[f64; 2]| 99.0 + 10.0 * (x[1] - x[0]);
    // The first is on the plane. The others lie down its slope, and along a contour.
    for (far, is_wild) in [([5.0, 95.0], false), ([95.0, 5.0], true), ([95.0, 95.0], true)] {
        let mut study = study(20, 1, &[Setpoint::continuous(0.0, 100.0); 2], 1);
        near.as_flattened().iter().for_each(|x| _ = study.add(x, &[plane(x)]).unwrap());
        study.add(&far, &[999.0]).unwrap();
        assert_eq!(study.wild().count(), usize::from(is_wild), "{far:?}");
    }
}

#[test]
fn the_far_walls_of_a_bowl_are_believed_against_the_slope_and_if_they_read_alike() {
    let bowl = |x: f64| (x - 12.0).powi(2);
    let mut study = with_far(Goal::Min, bowl, &[(60.0, bowl(60.0))]);
    assert_eq!(study.wild().count(), 0);
    assert!((predict(&mut study, &[60.0]).mean / bowl(60.0) - 1.0).abs() < 0.02);
    study.add(&[60.0], &[bowl(60.0)]).unwrap();
    study.add(&[64.0], &[bowl(64.0)]).unwrap();
    assert_eq!(study.wild().count(), 0);
}
