//! Readings that are missing, wild, repeated or noisy.

use paretino_core::problems::Problem;
use paretino_core::{Error, Origin, Setpoint, State, Study};

use crate::support::{
    Draws, METHODS, SQUARE, UNIT, configure, distance, drive, evaluated, median, predict, study,
    true_volume, vlmop2,
};

fn add_some(study: &mut Study, point: &[f64], values: &[Option<f64>]) -> u32 {
    let id = study.add_pending(point, Origin::Added).unwrap();
    study.tell_some(id, values, None).unwrap();
    id
}

fn front(study: &mut Study) -> Vec<u32> {
    let ids = 1..=study.probe_count();
    study.appraise(&mut || (), |all| Ok(ids.filter(|&id| all.is_on_front(id)).collect())).unwrap()
}

#[test]
fn a_model_with_gaps_is_that_of_the_rows_that_have_the_reading() {
    let (mut both, mut alone, mut draws) =
        (study(40, 1, &[UNIT; 2], 2), study(40, 1, &[UNIT; 2], 1), Draws::new(1));
    for row in 0..30 {
        let x = [draws.uniform(), draws.uniform()];
        let y = [(9.0 * x[0]).sin() + (5.0 * x[1]).cos(), 7.0 * x[0] * x[1]];
        add_some(
            &mut both,
            &x,
            &[Some(y[0]).filter(|_| row % 3 != 0), Some(y[1]).filter(|_| row % 3 != 1)],
        );
        if row % 3 != 0 {
            alone.add(&x, &y[..1]).unwrap();
        }
    }
    for x in [[0.1, 0.9], [0.5, 0.5], [1.0, 0.0]] {
        let [a, b] = [&mut both, &mut alone].map(|study| predict(study, &x));
        assert!(
            (a.mean - b.mean).abs() < 0.02 * b.deviation + 1e-3
                && (a.deviation / b.deviation - 1.0).abs() < 0.05,
            "{a:?} {b:?}"
        );
    }
    assert!(front(&mut both).iter().all(|id| id % 3 == 0));
}

#[test]
fn many_predictions_at_once_are_those_of_one_at_a_time() {
    let (mut study, mut draws) = (study(30, 1, &SQUARE, 2), Draws::new(1));
    drive(&mut study, 30, vlmop2);
    let points: Vec<_> = (0..37).map(|_| [draws.noise(), draws.noise()]).collect();
    let points: Vec<&[f64]> = points.iter().map(|point| &point[..]).collect();
    let (together, alone) = study
        .with_model(&mut || (), |model| {
            let mut together = vec![];
            model.predict_each(1, &points, |estimate| together.push(estimate))?;
            let alone = points.iter().map(|point| model.predict(1, point));
            Ok((together, alone.collect::<Result<Vec<_>, _>>()?))
        })
        .unwrap();
    assert_eq!(together, alone);
}

#[test]
fn a_partial_probe_is_measured_but_off_the_front() {
    let mut study = study(20, 1, &[UNIT], 2);
    let id = add_some(&mut study, &[0.5], &[Some(9.0), None]);
    assert_eq!((study.probe(id).unwrap().state, study.is_on_front(id)), (State::Measured, false));
    assert_eq!(study.tell_some(id, &[Some(9.0), None], None), Ok(()));
    assert_eq!(study.tell(id, &[9.0, f64::NAN]), Err(Error::AlreadyAnswered(id)));
    assert_eq!(
        study.with_model(&mut || (), |model| model.predict(1, &[0.5])),
        Err(Error::TooFewMeasurements)
    );
    let id = study.ask().unwrap().id;
    assert!(study.tell_some(id, &[None, None], None).is_err());
    study.tell_some(id, &[Some(f64::NAN), None], None).unwrap();
    assert_eq!(study.probe(id).unwrap().state, State::Failed);
}

#[test]
fn partial_rows_guide_every_method() {
    for (method, score) in METHODS[..8].iter().copied() {
        let near = median(|seed| {
            let (mut study, mut draws) = (study(60, seed, &[UNIT; 2], 2), Draws::new(seed));
            configure(&mut study, |options| (options.method, options.score) = (method, score));
            for row in 0..40 {
                let x = [draws.uniform(), draws.uniform()];
                let mut values =
                    [[0.7, 0.3], [0.75, 0.25]].map(|peak| Some(-distance(&x, &peak).powi(2)));
                values[row % 2] = None;
                add_some(&mut study, &x, &values);
            }
            distance(study.ask().unwrap().setpoints, &[0.725, 0.275])
        });
        assert!(near < 0.25, "{method:?} {score:?}: {near}");
    }
}

#[test]
fn a_fifth_of_the_readings_may_be_wild() {
    let run = |seed, spoil: &dyn Fn(&mut Vec<f64>, &mut Draws)| {
        let (mut study, mut chances, mut draws, mut spoilt) =
            (study(50, seed, &SQUARE, 2), Draws::new(seed), Draws::new(!seed), vec![]);
        let points = drive(&mut study, 50, |x| {
            let mut values = vlmop2(x);
            spoilt.push(chances.uniform() < 0.2);
            if spoilt[spoilt.len() - 1] {
                spoil(&mut values, &mut draws);
            }
            values
        });
        let (bad, good): (Vec<_>, Vec<_>) =
            (1..).zip(points).partition(|(id, _)| spoilt[*id as usize - 1]);
        let mut named: Vec<u32> = study.wild().map(|(id, _)| id).collect();
        named.dedup();
        let is_right = named == bad.iter().map(|one| one.0).collect::<Vec<_>>()
            && front(&mut study).iter().all(|id| !named.contains(id));
        (true_volume(&good.into_iter().map(|one| one.1).collect::<Vec<_>>()), is_right)
    };
    let failed = median(|seed| run(seed, &|values, _| values[0] = f64::NAN).0);
    type Spoiler<'a> = &'a dyn Fn(&mut Vec<f64>, &mut Draws);
    let spoilers: [Spoiler; 6] = [
        &|values, _| values[0] = 1e50,
        &|values, _| values.fill(-9999.0),
        &|values, _| values[1] = 65535.0,
        &|values, _| values[1] = -99.0,
        &|values, draws| {
            values[0] = [1e50, -9999.0, 999.9, -1e30][(4.0 * draws.uniform()) as usize]
        },
        &|values, draws| values[0] = -1e3 * (1.0 + 1e3 * draws.uniform()),
    ];
    for (kind, spoil) in spoilers.into_iter().enumerate() {
        let runs: Vec<_> = (0..=20).map(|seed| run(seed, spoil)).collect();
        assert!(median(|seed| runs[seed as usize].0) >= 0.95 * failed, "kind {kind}");
        assert!(runs.iter().all(|run| run.1), "kind {kind}");
    }
}

#[test]
fn real_finds_and_readings_that_span_decades_are_not_wild() {
    type Response = fn(&[f64]) -> f64;
    let responses: [Response; 6] = [
        |x| 1e4 * (-distance(x, &[0.3, 0.7]).powi(2) / 0.004).exp(),
        |x| -(30.0 * x[0] * x[1]).exp(),
        |x| 10_f64.powf(14.0 + 6.0 * x[0]) * (1.0 + x[1]),
        |x| if x[0] < 0.2 { 0.0 } else { 80.0 + x[0] + x[1] },
        |x| if x[0] > 0.85 { 100.0 } else { x[0] * x[1] },
        |x| {
            0.001 * (40.0 * x[0]).sin()
                + if distance(x, &[0.8, 0.2]) < 0.2 { 5.0 + x[1] } else { 0.0 }
        },
    ];
    for (kind, response) in responses.into_iter().enumerate() {
        for seed in 0..10 {
            let mut study = study(30, seed, &[UNIT; 2], 1);
            for count in 1..=30 {
                drive(&mut study, count, |x| vec![response(x)]);
                assert_eq!(study.wild().next(), None, "kind {kind}, seed {seed}, probe {count}");
            }
        }
    }
}

#[test]
fn replicates_are_judged_together_and_so_are_their_limits() {
    let mut study = study(20, 1, &[UNIT], 1);
    study.add_limit("heat", f64::NEG_INFINITY, 5.0).unwrap();
    for (x, yields, heats) in [
        (0.1, [5.0, 12.0, 4.0, 5.0], [1.0; 4]),
        (0.5, [9.0, 10.0, 9.0, 10.0], [2.0; 4]),
        (0.9, [20.0; 4], [6.5, 4.9, 6.0, 7.0]),
    ] {
        for (y, heat) in yields.into_iter().zip(heats) {
            study.add(&[x], &[y, heat]).unwrap();
        }
    }
    assert_eq!(front(&mut study), [5, 6, 7, 8]);
}

#[test]
fn noisy_probes_are_judged_by_the_model() {
    let regret = |x: &[f64]| distance(x, &[0.4, 0.6]).powi(2);
    let runs: Vec<[f64; 2]> = (0..=20)
        .map(|seed| {
            let (mut study, mut draws) = (study(50, seed, &[UNIT; 2], 1), Draws::new(seed));
            configure(&mut study, |options| options.initial = 50);
            let points = drive(&mut study, 50, |x| vec![0.05 * draws.noise() - regret(x)]);
            let lucky = (1..=50).find(|&id| study.is_on_front(id)).unwrap();
            [lucky, front(&mut study)[0]].map(|id| regret(&points[id as usize - 1]))
        })
        .collect();
    let [lucky, judged] = [0, 1].map(|which| runs.iter().map(|run| run[which]).sum::<f64>());
    assert!(judged < 0.6 * lucky, "{judged} against {lucky}");
}

#[test]
fn without_noise_the_front_is_that_of_the_readings() {
    let problems = [
        (Problem::Vlmop2, -2.0, 2.0),
        (Problem::Kita, -7.0, 4.0),
        (Problem::BraninCurrin, 0.0, 1.0),
        (Problem::Viennet, -3.0, 3.0),
        (Problem::Dtlz2, 0.0, 1.0),
    ];
    let mut wrong = vec![];
    for (problem, min, max) in problems {
        for seed in 0..10 {
            let mut study = study(50, seed, &[Setpoint::points(min, max, 101); 2], 0);
            problem
                .goals()
                .iter()
                .enumerate()
                .for_each(|(at, &goal)| study.add_objective(&format!("y{at}"), goal).unwrap());
            for count in [5, 12, 20, 35, 50] {
                drive(&mut study, count, |x| evaluated(problem, x));
                if front(&mut study)
                    != (1..=count).filter(|&id| study.is_on_front(id)).collect::<Vec<_>>()
                {
                    wrong.push((problem, seed, count));
                }
            }
        }
    }
    assert_eq!(wrong, []);
}
