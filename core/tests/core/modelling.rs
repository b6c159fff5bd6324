//! What the model makes of ties and of listed values, and how many objectives and a reference steer.

use paretino_core::problems::Problem;
use paretino_core::{Goal, Method, Setpoint};

use crate::support::{
    Draws, SQUARE, UNIT, configure, distance, drive, median, negated, predict, study, study_in,
    vlmop2, volume,
};

#[test]
fn readings_that_tie_for_the_best_are_no_reason_for_a_logarithm() {
    // A search keeps returning to the face of the box on which an objective is best.
    for (ties, goal, sign) in [(6, Goal::Min, 1.0), (14, Goal::Min, 1.0), (30, Goal::Max, -1.0)] {
        let (mut study, mut draws) = (study(40, 1, &[UNIT; 3], 0), Draws::new(ties));
        study.add_objective("y", goal).unwrap();
        for row in 0..10 + ties {
            let x = if row < 10 { (row + 1) as f64 / 10.0 } else { 0.0 };
            study.add(&[x, draws.uniform(), draws.uniform()], &[sign * x]).unwrap();
        }
        for x in [0.02, 0.25, 0.55, 0.95] {
            let at = [x, draws.uniform(), draws.uniform()];
            let estimate = predict(&mut study, &at);
            let (miss, deviation) = (estimate.mean - sign * x, estimate.deviation);
            assert!(miss.abs() < 0.005 && deviation < 0.01, "{ties} {x}: {miss} ± {deviation}");
        }
    }
}

#[test]
fn a_list_is_modelled_by_its_numbers_or_their_logarithms() {
    type Response = fn(f64) -> f64;
    let cases: [(&[f64], usize, Response); 8] = [
        (&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 60.0, 61.0, 62.0], 6, |x| x),
        (&[1.0, 2.0, 3.0, 4.0, 5.0, 60.0, 61.0, 62.0], 5, |x| x),
        (&[-40.0, -39.0, -38.0, 0.0, 1.0, 2.0, 70.0], 3, |x| x),
        (&[0.001, 0.01, 0.02, 0.1, 1.0, 10.0, 100.0], 3, f64::log10),
        (&[1.0, 2.0, 4.0, 8.0, 16.0, 64.0, 128.0], 4, f64::log2),
        (&[-1000.0, -100.0, -10.0, -1.0, -0.1], 2, |x| -(-x).log10()),
        // A series of doses with its blank, and a response that saturates.
        (&[0.0, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0], 4, |x| x / (x + 3.0)),
        (&[-300.0, -100.0, -30.0, -10.0, -3.0, -1.0, -0.3, -0.1, 0.0], 4, |x| x / (3.0 - x)),
    ];
    for (values, left_out, response) in cases {
        let mut study = study(10, 1, &[], 0);
        study.add_list("x", values).unwrap();
        study.add_objective("y", Goal::Min).unwrap();
        for &x in values.iter().filter(|&&x| x != values[left_out]) {
            study.add(&[x], &[response(x)]).unwrap();
        }
        let range = response(values[values.len() - 1]) - response(values[0]);
        let mean = predict(&mut study, &[values[left_out]]).mean;
        assert!((mean - response(values[left_out])).abs() < 0.01 * range, "{values:?}: {mean}");
    }
}

/// Minus the squared distance from each of so many corners of a regular figure.
fn nearness(x: &[f64], objectives: usize) -> Vec<f64> {
    let corner = |at: usize| {
        let angle = std::f64::consts::TAU * at as f64 / objectives as f64;
        [0.5 + 0.3 * angle.cos(), 0.5 + 0.3 * angle.sin(), 0.3, 0.6]
    };
    (0..objectives).map(|at| -distance(x, &corner(at)).powi(2)).collect()
}

#[test]
fn with_many_objectives_auto_is_well_ahead_of_parego() {
    for objectives in [4, 6] {
        let [auto, parego] = [Method::Auto, Method::Parego].map(|method| {
            median(|seed| {
                let mut study = study_in(1 << 15, 30, seed, &[UNIT; 4], objectives);
                configure(&mut study, |options| options.method = method);
                let points = drive(&mut study, 30, |x| nearness(x, objectives));
                volume(&points, |x| nearness(x, objectives), &vec![-0.4; objectives])
            })
        });
        assert!(auto > 1.05 * parego, "{objectives}: {auto} against {parego}");
    }
}

#[test]
fn a_place_that_is_known_to_be_hopeless_scores_nothing() {
    let response = |x: &[f64]| vec![-(9.0 * x[0]).exp(), -(1.0 - x[0]).powi(2) - x[1]];
    let mut study = study(40, 1, &[UNIT; 2], 2);
    study.set_reference(0, Some(-20.0)).unwrap();
    configure(&mut study, |options| options.method = Method::Random);
    drive(&mut study, 20, response);
    configure(&mut study, |options| options.method = Method::Auto);
    let [near, hopeless] = [0.2, 0.9].map(|x| study.assess(&[x, 0.0], &mut || ()).unwrap().score);
    assert!(near > 0.0 && hopeless < 1e-3 * near, "{hopeless} against {near}");
}

#[test]
fn every_method_spends_its_probes_within_the_reference() {
    for (method, objectives) in [
        (Method::Auto, 2),
        (Method::Auto, 5),
        (Method::Hvpi, 2),
        (Method::Parego, 2),
        (Method::Nds, 2),
    ] {
        let measure = |x: &[f64]| {
            if objectives == 2 {
                vlmop2(x)
            } else {
                nearness(&[0.5 + x[0] / 4.0, 0.5 + x[1] / 4.0, 0.3, 0.6], 5)
            }
        };
        let least = if objectives == 2 { -0.3 } else { -0.06 };
        let [without, with] = [None, Some(least)].map(|reference| {
            median(|seed| {
                let mut study = study_in(1 << 15, 35, seed, &SQUARE, objectives);
                configure(&mut study, |options| options.method = method);
                study.set_reference(0, reference).unwrap();
                drive(&mut study, 35, measure)[15..]
                    .iter()
                    .filter(|x| measure(x)[0] > least)
                    .count() as f64
            })
        });
        assert!(
            with >= 12.0 && with > 1.5 * without,
            "{method:?} {objectives}: {with} against {without}"
        );
    }
}

#[test]
fn one_model_finds_its_way_to_a_reference_that_no_probe_has_reached() {
    // A ball of radius 0.15, which holds a random probe once in 400 times.
    let least = -0.15 * 0.15;
    for method in [Method::Parego, Method::Nds] {
        let within = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map(|seed| {
            let mut study = study_in(1 << 15, 40, seed, &[UNIT; 4], 8);
            configure(&mut study, |options| options.method = method);
            study.set_reference(0, Some(least)).unwrap();
            let probes = drive(&mut study, 40, |x| nearness(x, 8));
            probes.iter().filter(|x| nearness(x, 8)[0] > least).count()
        });
        assert!(within.iter().all(|&count| count >= 3), "{method:?}: {within:?}");
    }
}

#[test]
fn nds_is_ahead_of_random_where_most_probes_share_the_first_rank() {
    let [nds, random] = [Method::Nds, Method::Random].map(|method| {
        median(|seed| {
            let mut study = study(50, seed, &[Setpoint::points(-3.0, 3.0, 101); 2], 3);
            configure(&mut study, |options| options.method = method);
            drive(&mut study, 50, negated(Problem::Viennet));
            study.hypervolume(&[-10.0, -62.0, -0.2], &mut || ()).unwrap()
        })
    });
    assert!(nds > random, "{nds} against {random}");
}
