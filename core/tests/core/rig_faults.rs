//! What real rigs do to an optimiser.

use paretino_core::{Error, Setpoint, State, Study};

use crate::support::{
    METHODS, SQUARE, UNIT, configure, distance, drive, predict, study, true_volume, vlmop2,
};

const SEEDS: std::ops::Range<u64> = 0..5;
/// On VLMOP2 the whole front has 0.3345, and fifty random probes about 0.21.
const GOOD_FRONT: f64 = 0.31;

fn closest_pair(points: &[Vec<f64>]) -> f64 {
    let pairs = points
        .iter()
        .enumerate()
        .flat_map(|(i, a)| points[..i].iter().map(move |b| distance(a, b)));
    pairs.fold(f64::MAX, f64::min)
}

#[test]
fn a_small_space_runs_out_with_no_repeat() {
    for (method, score) in METHODS {
        let mut table = study(20, 1, &[UNIT], 2);
        [0.1, 0.5, 0.9].iter().for_each(|&row| table.add_candidate(&[row]).unwrap());
        for (mut study, size) in
            [(table, 3), (study(20, 1, &[Setpoint::stepped(1.0, 5.0, 1.0)], 2), 5)]
        {
            configure(&mut study, |options| {
                (options.method, options.score, options.initial) = (method, score, 2)
            });
            assert!(closest_pair(&drive(&mut study, size, |x| vec![x[0], -x[0]])) > 0.3);
            assert_eq!(study.ask().unwrap_err().to_string(), "all candidates measured");
        }
    }
}

#[test]
fn a_point_told_by_hand_is_not_suggested() {
    let mut study = study(20, 1, &[Setpoint::stepped(0.1, 0.4, 0.1)], 1);
    study.add(&[0.1 + 0.2], &[1.0]).unwrap();
    assert!(drive(&mut study, 4, |x| x.to_vec())[1..].iter().all(|point| point[0] != 0.3));
    assert_eq!(study.ask().unwrap_err(), Error::Exhausted);
}

#[test]
fn two_readings_at_one_point_are_noise() {
    let mut study = study(20, 1, &[UNIT], 1);
    for (x, y) in [(0.0, 0.0), (0.5, 1.0), (0.5, 1.2), (1.0, 2.0), (0.25, 0.5), (0.75, 1.6)] {
        study.add(&[x], &[y]).unwrap();
    }
    assert!((1.04..1.16).contains(&predict(&mut study, &[0.5]).mean));
    assert_eq!(study.probes().filter(|probe| probe.state == State::Measured).count(), 6);
}

#[test]
fn a_heap_of_near_twins_does_not_stop_the_search() {
    for seed in SEEDS {
        let mut study = study(70, seed, &[Setpoint::continuous(-2.0, 2.0); 2], 2);
        for i in 0..30 {
            let point = [1.0 + f64::from(i) * 3e-8, -0.5];
            study.add(&point, &vlmop2(&point)).unwrap();
        }
        let points = drive(&mut study, 70, vlmop2);
        assert!(
            distance(&points[30], &points[0]) > 0.05 && true_volume(&points) > 0.29,
            "seed {seed}: {}",
            true_volume(&points)
        );
    }
}

#[test]
fn constant_readings_keep_the_search_spreading() {
    for (method, score) in METHODS[..8].iter().copied() {
        let mut study = study(30, 1, &[UNIT; 2], 2);
        configure(&mut study, |options| (options.method, options.score) = (method, score));
        let points = drive(&mut study, 30, |_| vec![1.0, 1.0]);
        assert!(closest_pair(&points) > 0.04, "{method:?} {score:?}: {}", closest_pair(&points));
        assert!(study.is_on_front(1));
    }
    let mut study = study(30, 1, &[UNIT; 2], 2);
    let points = drive(&mut study, 30, |x| vec![1.0, -distance(x, &[0.3, 0.6]).powi(2)]);
    assert!(points.iter().any(|point| distance(point, &[0.3, 0.6]) < 0.03));
    assert!(
        points[10..].iter().filter(|point| distance(point, &[0.3, 0.6]) > 0.2).count() >= 5,
        "{points:.2?}"
    );
}

#[test]
fn units_do_not_matter() {
    for (scales, offset) in [([1e-9, 1e9], 0.0), ([0.02, 0.02], 1e6), ([1e300, 1e-300], 0.0)] {
        let points = drive(&mut study(50, 1, &SQUARE, 2), 50, |x| {
            vlmop2(x).iter().zip(scales).map(|(y, scale)| offset + y * scale).collect()
        });
        assert!(true_volume(&points) > 0.327, "{scales:?}");
    }
}

#[test]
fn one_wild_reading_does_not_steer() {
    for (seed, wild) in SEEDS.flat_map(|seed| [1e6, -1e6, -30.0].map(|wild| (seed, wild))) {
        let mut count = 0;
        let points = drive(&mut study(50, seed, &SQUARE, 2), 50, |x| {
            count += 1;
            if count == 4 + 3 * seed { vec![wild, vlmop2(x)[1]] } else { vlmop2(x) }
        });
        assert!(true_volume(&points) > GOOD_FRONT, "seed {seed}, {wild}: {}", true_volume(&points));
    }
}

#[test]
fn a_slip_on_the_front_digs_no_hole_in_it() {
    let volumes = (0..30).map(|seed| {
        let mut count = 0;
        true_volume(&drive(&mut study(50, seed, &SQUARE, 2), 50, |x| {
            count += 1;
            if count == 13 + seed % 8 { vec![-30.0, vlmop2(x)[1]] } else { vlmop2(x) }
        }))
    });
    let dented: Vec<f64> = volumes.filter(|&volume| volume < 0.324).collect();
    assert!(dented.len() <= 3, "{dented:?}");
}

#[test]
fn a_reading_that_is_no_number_is_a_failed_probe() {
    let mut study = study(5, 1, &[UNIT], 2);
    for reading in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let id = study.ask().unwrap().id;
        study.tell(id, &[1.0, reading]).unwrap();
        assert_eq!((study.probe(id).unwrap().state, study.is_on_front(id)), (State::Failed, false));
    }
}

#[test]
fn the_search_learns_to_stay_out_of_where_the_rig_fails() {
    let failures = SEEDS.map(|seed| {
        // The forbidden side is the one that looks best.
        let measure = |x: &[f64]| {
            if x[0] > 0.7 { vec![f64::NAN; 2] } else { vec![x[0] + x[1], x[0] - x[1] * x[1]] }
        };
        drive(&mut study(50, seed, &[UNIT; 2], 2), 50, measure)[20..]
            .iter()
            .filter(|point| point[0] > 0.7)
            .count()
    });
    let failures: Vec<usize> = failures.collect();
    assert!(failures.iter().sum::<usize>() <= 25, "of 30 each; chance alone gives 9: {failures:?}");
}

#[test]
fn a_thin_mixture_region_is_obeyed_and_an_empty_one_named() {
    let mixture = |min, max| {
        let mut study = study(40, 1, &[Setpoint::stepped(0.0, 1.0, 0.1); 3], 2);
        study.add_constraint(&[1.0, 0.0, 0.0], 0.0, 0.9).unwrap();
        study.add_constraint(&[1.0; 3], min, max).unwrap();
        study
    };
    for point in drive(&mut mixture(0.999, 1.0), 40, |x| vec![x[0] * x[1], x[2]]) {
        assert_eq!(point.iter().map(|share| (share * 10.0).round() as u32).sum::<u32>(), 10);
    }
    assert_eq!(mixture(0.93, 0.97).ask().unwrap_err(), Error::EmptyRegion { constraint: 2 });
}

#[test]
fn a_predicate_is_obeyed() {
    let mut study = study(25, 1, &SQUARE, 2);
    study.set_predicate(&|x| x[0].hypot(x[1]) > 1.0);
    assert!(drive(&mut study, 25, vlmop2).iter().all(|x| x[0].hypot(x[1]) > 1.0));
}

#[test]
fn the_search_finds_the_inside_of_the_limits_and_stays_there() {
    for seed in SEEDS {
        let mut study = study(40, seed, &[UNIT; 2], 2);
        // The inside is 2 % of the square, and the objectives pull away from it.
        study.add_limit("heat", f64::NEG_INFINITY, 0.0064).unwrap();
        drive(&mut study, 40, |x| vec![-x[0], -x[1], distance(x, &[0.8, 0.7]).powi(2)]);
        assert!((1..=20).any(|id| study.is_feasible(id)), "seed {seed}");
        let inside = (21..=40).filter(|&id| study.is_feasible(id)).count();
        assert!(inside >= 12, "seed {seed}: {inside}");
        assert!((1..=40).all(|id| study.is_feasible(id) || !study.is_on_front(id)));
    }
}

#[test]
fn the_model_uses_the_setpoint_reached_and_the_latest_reading() {
    let mut study = study(20, 1, &[Setpoint::stepped(29.0, 31.0, 1.0)], 1);
    while let Ok(probe) = study.ask() {
        let (id, reached) = (probe.id, probe.setpoints[0] + 0.4);
        study.tell_at(id, &[reached], &[reached]).unwrap();
    }
    assert!(study.probes().any(|probe| probe.asked == [30.0] && probe.setpoints == [30.4]));
    assert!((predict(&mut study, &[30.4]).mean - 30.4).abs() < 0.05);
    let before = predict(&mut study, &[33.0]).mean;
    study.add(&[33.0], &[27.0]).unwrap();
    assert!(before > 30.0 && predict(&mut study, &[33.0]).mean < 28.0);
}

#[test]
fn a_retracted_probe_moves_neither_model_nor_front() {
    let mut study = study(30, 1, &SQUARE, 2);
    drive(&mut study, 20, vlmop2);
    let state = |study: &mut Study| {
        (predict(study, &[0.1, 0.1]), study.hypervolume(&[-1.0; 2], &mut || ()).unwrap())
    };
    let before = state(&mut study);
    let id = study.add(&[0.0, 0.0], &[5.0, 5.0]).unwrap();
    assert_ne!(state(&mut study), before);
    study.retract(id).unwrap();
    assert_eq!(state(&mut study), before);
    assert_eq!(study.probe(id).unwrap().values, [5.0, 5.0]);
}

#[test]
fn pending_probes_are_spread_apart() {
    for (method, score) in METHODS[..8].iter().copied() {
        let mut study = study(30, 2, &SQUARE, 2);
        configure(&mut study, |options| (options.method, options.score) = (method, score));
        drive(&mut study, 15, vlmop2);
        let pending: Vec<_> = (0..5).map(|_| study.ask().unwrap().setpoints.to_vec()).collect();
        assert!(closest_pair(&pending) > 0.1, "{method:?} {score:?}: {}", closest_pair(&pending));
    }
}

#[test]
fn a_log_axis_is_searched_decade_by_decade() {
    let points =
        drive(&mut study(10, 1, &[Setpoint::continuous(1e-3, 1e2).log()], 1), 10, |x| x.to_vec());
    assert!(
        (-3..2)
            .all(|decade| points.iter().any(|point| point[0].log10().floor() == f64::from(decade)))
    );
}

#[test]
fn fine_steps_far_from_zero_stay_exact() {
    let points =
        drive(&mut study(25, 1, &[Setpoint::stepped(2.8699e9, 2.8701e9, 1e3)], 1), 25, |x| {
            vec![-(x[0] - 2.870_037e9).powi(2)]
        });
    assert!(
        points.iter().all(|point| point[0] % 1e3 == 0.0) && points.contains(&vec![2.870_037e9])
    );
}
