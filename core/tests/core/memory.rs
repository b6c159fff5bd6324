//! The same suggestions in any memory that is enough, and after a restore.

use paretino_core::{Error, Setpoint, Shape, Study};

use crate::support::{METHODS, configure, drive, predict, study, study_in};

const CUBE: [Setpoint; 3] = [Setpoint::stepped(0.0, 1.0, 0.01); 3];

/// Objectives, then one limit. The rig fails in a corner, so that every kind of model is in use.
fn measure(objectives: usize) -> impl Fn(&[f64]) -> Vec<f64> {
    move |x| {
        let objective = |j: usize| -(x[j % 3] - 0.1 * j as f64).powi(2) - 0.3 * x[(j + 1) % 3];
        (0..objectives)
            .map(objective)
            .chain([if x[2] > 0.85 { f64::NAN } else { x[0] + x[1] }])
            .collect()
    }
}

#[test]
fn the_least_memory_gives_the_same_bits_as_plenty() {
    for (method, score) in METHODS {
        for objectives in [1, 2, 3, 8]
            .into_iter()
            .filter(|&count| count <= 3 || method != paretino_core::Method::Hvpi)
        {
            let runs = [Shape::new(25, 3, objectives).limits(1).words(), 1 << 15].map(|words| {
                let mut study = study_in(words, 25, 7, &CUBE, objectives);
                study.add_limit("sum", 0.1, 1.5).unwrap();
                configure(&mut study, |options| (options.method, options.score) = (method, score));
                let points = drive(&mut study, 25, measure(objectives));
                let volume = study.hypervolume(&vec![-2.0; objectives], &mut || ()).unwrap();
                (points, volume, predict(&mut study, &[0.5; 3]))
            });
            assert_eq!(runs[0], runs[1], "{method:?} {score:?} {objectives}");
        }
    }
}

#[test]
fn a_study_too_large_is_refused_with_what_would_fit() {
    let mut study = study_in(Shape::new(40, 3, 2).words(), 100, 1, &CUBE, 2);
    let Err(Error::TooLarge { fits }) = study.ask() else { panic!("it was not refused") };
    assert!((40..45).contains(&fits) && study.probe_count() == 0);
    assert!(study.set_budget(fits + 1).is_err());
    study.set_budget(fits).unwrap();
    drive(&mut study, fits, |x| x[..2].to_vec());
}

#[test]
fn a_grid_s_size_costs_no_memory() {
    for steps in [10, 1000] {
        let setpoints = [Setpoint::points(0.0, 1.0, steps); 8];
        drive(&mut study_in(Shape::new(15, 8, 2).words(), 15, 1, &setpoints, 2), 15, |x| {
            x[..2].to_vec()
        });
    }
}

#[test]
fn a_study_restored_from_its_probes_and_inheritance_goes_on_the_same() {
    let fresh = || -> Study {
        let mut study = study(30, 3, &CUBE, 2);
        study.add_limit("sum", 0.1, 1.5).unwrap();
        study
    };
    let (mut original, mut restored) = (fresh(), fresh());
    drive(&mut original, 20, measure(2));
    for probe in original.probes() {
        let id = restored.add_pending(probe.asked, probe.origin).unwrap();
        restored.tell(id, probe.values).unwrap();
    }
    original
        .inheritance()
        .enumerate()
        .for_each(|(model, state)| restored.inherit(model, state).unwrap());
    assert_eq!(drive(&mut original, 30, measure(2)), drive(&mut restored, 30, measure(2)));
}
