//! Targets, setpoints that are given, drift, and when to stop.

use paretino_core::{Error, Goal, Method, Setpoint, Shape, Study};

use crate::support::{
    Draws, METHODS, SQUARE, UNIT, best, configure, distance, drive, median, predict, study,
    study_in, true_volume, vlmop2,
};

fn aimed(seed: u64, target: f64) -> Study<'static> {
    let mut study = study(40, seed, &[UNIT; 2], 0);
    study.add_target("wavelength", target).unwrap();
    study
}

#[test]
fn a_target_is_hit_within_a_thousandth_of_the_range() {
    type Response = fn(&[f64]) -> f64;
    let cases: [(Response, f64, f64); 3] = [
        (|x| 400.0 + 200.0 * x[0] + 100.0 * x[1] * x[1], 532.0, 300.0),
        (|x| (3.0 * x[0]).sin() * (2.0 * x[1]).cos(), 0.37, 1.41),
        (|x| (4.0 * x[0] * x[1]).exp(), 20.0, 53.6),
    ];
    for (response, target, range) in cases {
        let miss = |x: &[f64]| -(response(x) - target).abs() / range;
        let reached = median(|seed| {
            1e3 * best(&drive(&mut aimed(seed, target), 20, |x| vec![response(x)]), miss)
        });
        assert!(reached > -1.0, "{target}: {reached}");
    }
}

#[test]
fn a_target_trades_off_against_another_objective_under_every_method() {
    for (method, score) in METHODS[..8].iter().copied() {
        let mut study = aimed(1, 1.2);
        study.add_objective("cost", Goal::Min).unwrap();
        configure(&mut study, |options| (options.method, options.score) = (method, score));
        // The cheapest way to the target is (1, 0.2), for 1.6.
        let points = drive(&mut study, 40, |x| vec![x[0] + x[1], x[0] + 3.0 * x[1]]);
        let front: Vec<_> =
            (1..).zip(&points).filter(|(id, _)| study.is_on_front(*id)).map(|(_, x)| x).collect();
        let nearest = front.iter().map(|x| distance(x, &[1.0, 0.2])).fold(f64::MAX, f64::min);
        assert!(
            nearest < if method == Method::Auto { 0.05 } else { 0.5 },
            "{method:?} {score:?}: {nearest}"
        );
        let estimate = predict(&mut study, &[0.9, 0.7]);
        assert!((estimate.mean - 1.6).abs() < 0.1, "the reading is modelled, and not its distance");
    }
}

#[test]
fn a_target_s_hypervolume_is_that_of_its_distance() {
    let mut study = aimed(1, 10.0);
    study.add_objective("cost", Goal::Min).unwrap();
    for (at, values) in [(0.1, [9.0, 3.0]), (0.2, [12.0, 1.0]), (0.3, [7.0, 2.0])] {
        study.add(&[at, at], &values).unwrap();
    }
    assert_eq!([1, 2, 3].map(|id| study.is_on_front(id)), [true, true, false]);
    for reference in [6.0, 14.0] {
        assert_eq!(study.hypervolume(&[reference, 4.0], &mut || ()), Ok(3.0 * 1.0 + 2.0 * 2.0));
    }
    assert_eq!(study.reference(0), Some(13.2));
}

#[test]
fn with_a_setpoint_given_the_probe_is_the_best_for_it() {
    // A high `h` is poor whatever `x` is, and the best `x` moves with it.
    let response = |x: &[f64]| 1.0 - x[1] - 2.0 * (x[0] - 0.2 - 0.6 * x[1]).powi(2);
    for chosen in [true, false] {
        let miss = median(|seed| {
            let (mut study, mut weather) = (study(40, seed, &[UNIT; 2], 1), Draws::new(seed));
            for _ in 0..25 {
                let given = [None, Some(weather.uniform()).filter(|_| !chosen)];
                let probe = study.ask_at(&given, &mut || ()).unwrap();
                assert!(given[1].is_none_or(|h| h == probe.setpoints[1]));
                let (id, value) = (probe.id, response(probe.setpoints));
                study.tell(id, &[value]).unwrap();
            }
            (study.peek_at(&[None, Some(0.8)], &mut || ()).unwrap()[0] - 0.68).abs()
        });
        assert!(miss < if chosen { 0.1 } else { 0.02 }, "{miss}");
    }
}

#[test]
fn a_given_setpoint_obeys_bounds_constraints_and_tables() {
    let mut mixture = study(30, 1, &[UNIT; 3], 2);
    mixture.add_constraint(&[1.0; 3], 1.0, 1.0).unwrap();
    mixture.add_constraint(&[1.0, 0.0, 0.0], 0.0, 0.8).unwrap();
    drive(&mut mixture, 12, |x| vec![x[0] * x[1], x[2]]);
    let third = 1.0 / 3.0;
    let batch: Vec<_> = (0..4)
        .map(|_| mixture.ask_at(&[Some(third), None, None], &mut || ()).unwrap().asked.to_vec())
        .collect();
    assert!(batch.iter().all(|x| x[0] == third && (x.iter().sum::<f64>() - 1.0).abs() < 1e-13));
    assert!(batch[1..].iter().all(|x| distance(x, &batch[0]) > 0.03));
    let mut refusal = |value| mixture.ask_at(&[Some(value), None, None], &mut || ()).unwrap_err();
    assert_eq!(refusal(0.9), Error::EmptyRegion { constraint: 2 });
    assert!([1.5, f64::NAN].into_iter().all(|value| matches!(refusal(value), Error::Invalid(_))));

    let mut table = study(30, 1, &[UNIT; 2], 1);
    [[0.1, 0.2], [0.3, 0.2], [0.1, 0.9]].iter().for_each(|row| table.add_candidate(row).unwrap());
    let mut ask =
        |value| table.ask_at(&[None, Some(value)], &mut || ()).map(|probe| probe.asked.to_vec());
    assert_eq!([ask(0.9), ask(0.9)], [Ok(vec![0.1, 0.9]), Err(Error::Exhausted)]);
    assert_eq!(ask(0.5), Err(Error::Conflict("no candidate has the given setpoints")));
}

fn drifting(seed: u64, setpoints: &[Setpoint], objectives: usize, drift: bool) -> Study<'static> {
    let words = Shape::new(60, setpoints.len(), objectives).drift(drift).words();
    let mut study = study_in(words, 60, seed, setpoints, objectives);
    configure(&mut study, |options| options.drift = drift);
    study
}

/// Runs 60 probes on a peak that moves in a line, and gives what each read.
fn follow(study: &mut Study, [from, to]: [[f64; 2]; 2]) -> Vec<f64> {
    let mut heights = vec![];
    drive(study, 60, |x| {
        let share = heights.len() as f64 / 59.0;
        let peak = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
        heights.push((-distance(x, &peak).powi(2) / 0.04).exp());
        vec![heights[heights.len() - 1]]
    });
    heights
}

const WAYS: [[[f64; 2]; 2]; 3] =
    [[[0.25, 0.5], [0.75, 0.5]], [[0.25, 0.25], [0.75, 0.75]], [[0.9, 0.3], [0.5, 0.6]]];

#[test]
fn a_moving_peak_is_tracked_and_recommended_where_it_is_now() {
    for way in WAYS {
        let mut studies: Vec<_> =
            (0..=20).map(|seed| drifting(seed, &[UNIT; 2], 1, true)).collect();
        let height = median(|seed| {
            follow(&mut studies[seed as usize], way)[45..].iter().sum::<f64>() / 15.0
        });
        let miss = median(|seed| {
            let study = &mut studies[seed as usize];
            let id = study.appraise(&mut || (), |all| Ok((1..=60).find(|&id| all.is_on_front(id))));
            distance(study.probe(id.unwrap().unwrap()).unwrap().setpoints, &way[1])
        });
        assert!(height >= 0.8 && miss < 0.03, "{way:?}: {height}, {miss}");
    }
}

#[test]
fn the_outlook_falls_with_what_is_really_left_to_gain() {
    let [(early, early_gain), (late, late_gain)] = [15, 45].map(|count| {
        let run = |seed| {
            let mut study = study(60, seed, &SQUARE, 2);
            let before = true_volume(&drive(&mut study, count, vlmop2));
            let said = study.outlook(&mut || ()).unwrap().share;
            (said, 1.0 - before / true_volume(&drive(&mut study, count + 10, vlmop2)))
        };
        let runs: Vec<(f64, f64)> = (0..=20).map(run).collect();
        (median(|seed| runs[seed as usize].0), median(|seed| runs[seed as usize].1))
    });
    assert!(early > 0.05 && early_gain > 0.05 && late < 0.02 && late_gain < 0.02);
    assert!((0.4..2.5).contains(&(early / early_gain)), "{early} against {early_gain}");
    assert_eq!(study(60, 1, &SQUARE, 2).outlook(&mut || ()), Err(Error::TooFewMeasurements));
}

#[test]
fn on_a_steady_rig_drift_costs_little() {
    for noise in [0.0, 0.05] {
        let [without, with] = [false, true].map(|drift| {
            median(|seed| {
                let mut draws = Draws::new(seed);
                let measure =
                    |x: &[f64]| vlmop2(x).iter().map(|y| y + noise * draws.noise()).collect();
                true_volume(&drive(&mut drifting(seed, &SQUARE, 2, drift), 50, measure))
            })
        });
        assert!(with >= 0.97 * without, "{with} against {without}");
    }
}

#[test]
fn a_trend_shows_on_a_drifting_rig_and_not_on_a_steady_one() {
    let trend = |study: &mut Study| study.appraise(&mut || (), |all| Ok(all.trend(0))).unwrap();
    let run = |seed, slope: f64| {
        let (mut study, mut draws, mut time) =
            (drifting(seed, &SQUARE, 2, false), Draws::new(seed), 0.0);
        drive(&mut study, 50, |x| {
            time += 0.02;
            vlmop2(x).iter().map(|y| y + slope * time + 0.01 * draws.noise()).collect()
        });
        trend(&mut study)
    };
    assert!(median(|seed| run(seed, -0.2)) < -4.0);
    let left_behind = |seed| {
        let mut study = drifting(seed, &[UNIT; 2], 1, false);
        follow(&mut study, WAYS[0]);
        trend(&mut study)
    };
    assert!(median(left_behind) < -4.0);
    assert!(
        median(|seed| run(seed, 0.0).abs()) < 1.0
            && (1..=20).all(|seed| run(seed, 0.0).abs() < 3.0)
    );
}

#[test]
fn a_study_stops_when_a_probe_that_counts_meets_the_condition() {
    let mut study = study(20, 1, &[UNIT], 2);
    study.add_limit("heat", f64::NEG_INFINITY, 5.0).unwrap();
    study.add_rule("x0 != 0.5").unwrap();
    study.set_stop_when("y0 >= 90 and y1 <= 5 and x0 < 0.9").unwrap();
    for (x, values) in [
        (0.1, [89.0, 4.0, 1.0]),
        (0.2, [91.0, 4.0, 6.0]),
        (0.95, [91.0, 4.0, 1.0]),
        (0.3, [91.0, 4.0, f64::NAN]),
    ] {
        study.add(&[x], &values).unwrap();
    }
    let id = study.ask().unwrap().id;
    study.tell_some(id, &[Some(95.0), None, Some(1.0)], Some(&[0.4])).unwrap();
    assert_eq!(study.satisfied_by(), None);
    let id = study.add(&[0.6], &[90.0, 5.0, 1.0]).unwrap();
    assert_eq!((study.satisfied_by(), study.ask().unwrap_err()), (Some(id), Error::Satisfied));
    study.retract(id).unwrap();
    assert_eq!(study.satisfied_by(), None);
    study.set_stop_when("heat > 5.5").unwrap();
    assert_eq!(study.satisfied_by(), Some(2));
    study.set_stop_when("").unwrap();
    assert!(study.ask().is_ok() && study.permit(&[0.5], None).is_err());
    assert_eq!(study.probe(2).unwrap().values, [91.0, 4.0, 6.0]);
}
