//! Responses that are a bowl only when bent, and readings that tie.

use paretino_core::problems::Problem;
use paretino_core::{FrontSource, Method, Setpoint, Study};

use crate::support::{Draws, UNIT, configure, distance, drive, median, negated, study, volume};

const FLOOR: [f64; 3] = [0.35, 0.6, 0.45];

/// 30 random probes of minus a power of the distance from `FLOOR`, beside a slope.
fn surveyed(seed: u64, power: i32) -> Study<'static> {
    let mut study = study(40, seed, &[UNIT; 3], 2);
    configure(&mut study, |options| options.method = Method::Random);
    drive(&mut study, 30, |x| vec![-distance(x, &FLOOR).powi(power), x[0]]);
    configure(&mut study, |options| options.method = Method::Auto);
    study
}

#[test]
fn a_search_knows_a_cone_and_a_quartic_far_better_through_their_bends() {
    for power in [1, 4] {
        let [bent, plain] = [true, false].map(|warp| {
            median(|seed| {
                let (mut study, mut draws) = (surveyed(seed, power), Draws::new(seed));
                configure(&mut study, |options| options.warp = warp);
                let misses = (0..20).map(|_| {
                    let x = FLOOR.map(|middle| middle + 0.5 * (draws.uniform() - 0.5));
                    let mean = study.assess(&x, &mut || ()).unwrap().estimates()[0].mean;
                    (mean + distance(&x, &FLOOR).powi(power)).abs()
                });
                misses.sum::<f64>() / 20.0
            })
        });
        assert!(bent < 0.5 * plain, "{power}: {bent} against {plain}");
    }
}

#[test]
fn the_front_between_two_cones_is_found() {
    let cones = |x: &[f64]| {
        let tips = [[0.2, 0.3, 0.7, 0.4, 0.6], [0.8, 0.3, 0.7, 0.4, 0.6]];
        tips.iter().map(|tip| -distance(x, tip) / 0.6).collect::<Vec<_>>()
    };
    let share = median(|seed| {
        let points = drive(&mut study(30, seed, &[UNIT; 5], 2), 30, cones);
        // The front is (t, 1 − t), which halves the unit square. Twenty points on it reach 20/21 of that.
        2.0 * volume(&points, cones, &[-1.0; 2])
    });
    assert!(share > 0.92, "{share}");
}

#[test]
fn equal_readings_stay_equal_in_the_believed_front() {
    // The first objective has three levels, so of each level only the cheapest probe is on the front. Any
    // other would drag the reference down with it, and raise the score of the front's end.
    let measure = |x: &[f64]| vec![x[0], -x[0] - 3.0 * (x[1] - 0.5).powi(2)];
    for seed in 1..=10 {
        let mut study = study(40, seed, &[Setpoint::points(0.0, 1.0, 3), UNIT], 2);
        configure(&mut study, |options| options.method = Method::Random);
        drive(&mut study, 21, measure);
        let [believed, measured] = [FrontSource::Model, FrontSource::Measured].map(|front| {
            configure(&mut study, |options| {
                (options.method, options.front) = (Method::Auto, front)
            });
            study.assess(&[1.0, 0.5], &mut || ()).unwrap().score
        });
        assert!((believed / measured - 1.0).abs() < 1e-3, "{seed}: {believed} against {measured}");
    }
}

#[test]
fn a_model_that_is_sure_of_its_bend_seldom_overlooks_a_piece_of_the_front() {
    let measure = negated(Problem::BraninCurrin);
    let grid = [Setpoint::points(0.0, 1.0, 101); 2];
    // The grid's whole front has 56.45.
    let misses = (1..=200)
        .map(|seed| drive(&mut study(50, seed, &grid, 2), 50, measure))
        .filter(|points| volume(points, measure, &[-18.0, -6.0]) < 55.0)
        .count();
    assert!(misses <= 4, "{misses} of 200");
}
