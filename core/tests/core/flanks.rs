//! Noisy studies, in which some early probes go beside the front.

use paretino_core::{Fixed, Study};

use crate::support::{Draws, UNIT, configure, distance, drive, study, volume};

const TIPS: [[f64; 3]; 2] = [[0.3, 0.6, 0.4], [0.7, 0.6, 0.4]];

/// Two peaks, whose front is the line between their tips.
fn peaks(x: &[f64]) -> Vec<f64> {
    TIPS.iter().map(|tip| 1.0 / (1.0 + (distance(x, &tip[..x.len()]) / 0.3).powi(2))).collect()
}

fn read(x: &[f64], noise: f64, draws: &mut Draws) -> Vec<f64> {
    peaks(x).iter().map(|y| y + noise * draws.noise()).collect()
}

/// After so many probes, with the second setpoint as a limit too: the next probe, and its distance from all others.
fn next_after(study: &mut Study, probes: u32, noise: f64, highest: f64) -> (Vec<f64>, f64) {
    let mut draws = Draws::new(1);
    study.add_limit("height", -1.0, highest).unwrap();
    let mut points =
        drive(study, probes + 1, |x| [read(x, noise, &mut draws), vec![x[1]]].concat());
    let next = points.pop().unwrap();
    let room = points.iter().map(|point| distance(point, &next)).fold(f64::MAX, f64::min);
    (next, room)
}

/// In how many of 20 seeds that probe lies beside the front, and on ground of its own.
fn flanks(probes: u32, noise: f64, make: impl Fn(u64) -> Study<'static>) -> usize {
    let is_flank = |&seed: &u64| {
        let (next, room) = next_after(&mut make(seed), probes, noise, 2.0);
        room > 0.08 && distance(&next, &[next[0].clamp(0.3, 0.7), 0.6]) < 0.3
    };
    (1..=20).filter(is_flank).count()
}

#[test]
fn only_a_noisy_search_that_hedges_probes_beside_the_front_and_only_early() {
    let plain = |seed| study(40, seed, &[UNIT; 2], 2);
    let textbook = |seed| {
        let mut study = plain(seed);
        configure(&mut study, |options| options.hedge = false);
        study
    };
    let due = flanks(27, 0.05, plain);
    let others = [
        flanks(26, 0.05, plain),
        flanks(30, 0.05, plain),
        flanks(27, 0.0, plain),
        flanks(27, 0.05, textbook),
    ];
    assert!(due >= 18 && others.iter().all(|&count| count <= 5), "{due}, {others:?}");
}

#[test]
fn a_model_that_was_fixed_and_freed_again_searches_as_if_it_never_was() {
    for seed in 1..=5 {
        let (mut freed, mut fixed) = (study(40, seed, &[UNIT; 2], 2), Fixed::default());
        fixed.noise = Some(0.1);
        freed.fix_model(1, fixed).unwrap();
        freed.fix_model(1, Fixed::default()).unwrap();
        let plain = next_after(&mut study(40, seed, &[UNIT; 2], 2), 27, 0.05, 2.0);
        assert_eq!(next_after(&mut freed, 27, 0.05, 2.0), plain);
    }
}

#[test]
fn a_flank_keeps_inside_a_limit() {
    for seed in 1..=20 {
        let (next, _) = next_after(&mut study(40, seed, &[UNIT; 2], 2), 27, 0.05, 0.62);
        assert!(next[1] < 0.625, "{seed}: {next:?}");
    }
}

#[test]
fn a_noisy_search_does_not_settle_beside_the_front() {
    let front: Vec<_> = (0..=400).map(|at| vec![0.3 + f64::from(at) / 1e3, 0.6, 0.4]).collect();
    let whole = volume(&front, peaks, &[0.3; 2]);
    let shares = (1..=100).map(|seed| {
        let mut draws = Draws::new(seed);
        let mut study = study(50, seed, &[UNIT; 3], 2);
        let points = drive(&mut study, 50, |x| read(x, 0.05, &mut draws));
        volume(&points, peaks, &[0.3; 2]) / whole
    });
    let mean = shares.sum::<f64>() / 100.0;
    // With no flanks it is 0.92.
    assert!(mean > 0.935, "{mean}");
}
