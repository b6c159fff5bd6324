//! Responses with a cliff that is hundreds of times the height of the good ground.

use paretino_core::{Goal, Shape, Study};

use crate::support::{
    Draws, UNIT, configure, distance, drive, median, predict, study, study_in, volume,
};

/// Two bowls whose front is the line between their floors. The first has cliffs just beside that line.
fn beside_cliffs(x: &[f64]) -> Vec<f64> {
    let cliff = (x[1] - 0.55).max(0.0).powi(2) + (x[2] - 0.55).max(0.0).powi(2);
    let bowl = |floor| distance(x, &[floor, 0.5, 0.5]).powi(2) / 0.16;
    vec![-bowl(0.3) - 1e5 * cliff, -bowl(0.7)]
}

#[test]
fn cliffs_beside_the_front_do_not_hide_it() {
    for (noise, least) in [(0.0, 0.95), (0.05, 0.955)] {
        let share = median(|seed| {
            let mut draws = Draws::new(seed);
            let measure =
                |x: &[f64]| beside_cliffs(x).iter().map(|y| y + noise * draws.noise()).collect();
            let points = drive(&mut study(50, seed, &[UNIT; 3], 2), 50, measure);
            // The front is (t², (1 − t)²), which leaves out a sixth of the unit square.
            volume(&points, beside_cliffs, &[-1.0; 2]) * 1.2
        });
        assert!(share > least, "{noise}: {share}");
    }
}

#[test]
fn beside_cliffs_the_least_memory_gives_the_same_probes() {
    let [least, plenty] = [Shape::new(40, 3, 2).words(), 1 << 15]
        .map(|words| drive(&mut study_in(words, 40, 1, &[UNIT; 3], 2), 40, beside_cliffs));
    assert_eq!(least, plenty);
}

const EDGE: f64 = 0.7;
const GROUND: [f64; 2] = [0.3, 0.55];
const DOWN: [f64; 2] = [0.5, 0.75];

/// A plane, with a cliff beyond `EDGE`.
fn plane(x: [f64; 2]) -> f64 {
    -x[0] - x[1] - 700.0 * (x[1] - EDGE).max(0.0)
}

/// 25 readings of `sign` times that, of a `second` objective, and of the second setpoint as a limit.
fn surveyed(sign: f64, second: fn([f64; 2]) -> f64, limit: f64) -> Study<'static> {
    let mut study = study(40, 1, &[UNIT; 2], 0);
    study.add_objective("steep", if sign > 0.0 { Goal::Max } else { Goal::Min }).unwrap();
    study.add_objective("second", Goal::Max).unwrap();
    study.add_limit("height", -1.0, limit).unwrap();
    for at in 0..25 {
        let x = [at % 5, at / 5].map(|step| 0.25 * f64::from(step));
        study.add(&x, &[sign * plane(x), second(x), x[1]]).unwrap();
    }
    study
}

fn searched(study: &mut Study, at: [f64; 2]) -> f64 {
    study.assess(&at, &mut || ()).unwrap().estimates()[0].mean
}

#[test]
fn a_search_knows_the_ground_up_to_the_edge_and_predict_knows_the_cliff() {
    for sign in [1.0, -1.0] {
        let mut study = surveyed(sign, |x| x[0] - x[1], 2.0);
        let mean = sign * searched(&mut study, GROUND);
        assert!((mean - plane(GROUND)).abs() < 0.01, "{mean}");
        let told = predict(&mut study, &DOWN);
        assert!((sign * told.mean / plane(DOWN) - 1.0).abs() < 0.05, "{told:?}");
        assert!(study.ask().unwrap().setpoints[1] < EDGE);
    }
}

#[test]
fn a_reading_down_a_cliff_counts_if_it_has_something_to_tell() {
    let beaten: fn([f64; 2]) -> f64 = |x| x[0] - x[1];
    // Without the cliff the plane is at −1.25 there.
    let knows_cliff = |study: &mut Study| searched(study, DOWN) < -3.0;
    assert!(!knows_cliff(&mut surveyed(1.0, beaten, 2.0)));
    assert!(knows_cliff(&mut surveyed(1.0, |x| x[0] + 5.0 * x[1], 2.0)), "on the front");
    assert!(knows_cliff(&mut surveyed(1.0, beaten, EDGE)), "beyond a limit");
    let mut within = surveyed(1.0, beaten, 2.0);
    within.set_reference(0, Some(-50.0)).unwrap();
    assert!(knows_cliff(&mut within), "within the reference");
    let mut plain = surveyed(1.0, beaten, 2.0);
    configure(&mut plain, |options| options.warp = false);
    assert!(knows_cliff(&mut plain), "warp = false");
}

#[test]
fn a_penalty_that_is_often_nothing_is_no_cliff() {
    // A slight rule is broken on one side of the box, and a grave one beyond the edge.
    let penalty = |x: [f64; 2]| -(x[0] - 0.2).max(0.0) - 700.0 * (x[1] - EDGE).max(0.0);
    let mut study = study(40, 1, &[UNIT; 2], 2);
    for at in 0..25 {
        let x = [at % 5, at / 5].map(|step| 0.25 * f64::from(step));
        study.add(&x, &[penalty(x), x[0] - x[1]]).unwrap();
    }
    let mean = searched(&mut study, DOWN);
    assert!(mean < -3.0, "{mean}");
}
