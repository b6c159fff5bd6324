//! `max_move`, on a rig that takes every setting and on one that does not.

use paretino_core::{Error, Setpoint, Study};

use crate::support::{Draws, SQUARE, UNIT, drive, study, true_volume, vlmop2};

fn is_one_move(from: &[f64], to: &[f64], most: f64) -> bool {
    from.iter().zip(to).all(|(from, to)| (from - to).abs() < most + 1e-9)
}

#[test]
fn max_move_holds_from_the_first_probe_on() {
    for seed in 0..5 {
        let points =
            drive(&mut study(60, seed, &SQUARE.map(|axis| axis.max_move(0.4)), 2), 60, vlmop2);
        assert!(points.windows(2).all(|pair| is_one_move(&pair[0], &pair[1], 0.4)));
        assert!(true_volume(&points) > 0.29, "seed {seed}: {}", true_volume(&points));
    }
}

/// Ranges, a grid of one step a move, a mixture that no steps meet, and a table.
fn spaces(seed: u64) -> [Study<'static>; 4] {
    let of = |axis: Setpoint, count| study(40, seed, &vec![axis.max_move(0.2); count], 2);
    let (mut mixture, mut table, mut draws) = (of(UNIT, 3), of(UNIT, 2), Draws::new(seed));
    mixture.add_constraint(&[0.3, 0.7, 1.1], 0.9, 0.9).unwrap();
    (0..200).for_each(|_| table.add_candidate(&[draws.uniform(), draws.uniform()]).unwrap());
    [of(UNIT, 2), of(Setpoint::points(0.0, 1.0, 6), 3), mixture, table]
}

#[test]
fn a_move_also_counts_from_before_the_probes_that_have_just_failed() {
    for seed in 0..5 {
        for (kind, mut study) in spaces(seed).into_iter().enumerate() {
            let (mut draws, mut may_stand) = (Draws::new(seed + 100), Vec::<Vec<f64>>::new());
            for id in 1..=40 {
                let x = study.ask().unwrap().setpoints.to_vec();
                let is_near = may_stand.iter().all(|place| is_one_move(place, &x, 0.2));
                assert!(is_near, "space {kind}, seed {seed}: {may_stand:?} to {x:?}");
                if id > 1 && draws.uniform() < 0.4 {
                    study.fail(id).unwrap();
                } else {
                    study.tell(id, &[x[0] + x[1], x[0] - x[1]]).unwrap();
                    may_stand.clear();
                }
                may_stand.push(x);
            }
        }
    }
}

#[test]
fn a_search_that_begins_where_all_fails_walks_out() {
    for seed in 0..5 {
        let mut study = study(30, seed, &[UNIT.max_move(0.1)], 1);
        study.add(&[1.0], &[f64::NAN]).unwrap();
        let points = drive(&mut study, 30, |x| vec![if x[0] > 0.75 { f64::NAN } else { x[0] }]);
        assert!(points.iter().any(|x| x[0] <= 0.75), "seed {seed}: {points:?}");
    }
}

#[test]
fn a_failure_is_a_wall_until_it_is_retracted_and_a_broken_rig_ends_no_study() {
    let mut study = study(30, 0, &[Setpoint::stepped(0.0, 3.0, 1.0).max_move(1.0)], 1);
    study.add(&[0.0], &[0.0]).unwrap();
    let points = drive(&mut study, 6, |_| vec![f64::NAN]).concat();
    assert_eq!(points, [0.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
    study.retract(2).unwrap();
    let points = drive(&mut study, 9, |x| x.to_vec()).concat();
    assert_eq!(points[6..], [1.0, 2.0, 3.0]);
    assert_eq!(study.ask().err(), Some(Error::Exhausted));
}
