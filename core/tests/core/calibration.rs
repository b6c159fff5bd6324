//! Predicted deviations against new readings: between 90 and 99 % must lie within two of them.

use paretino_core::Study;

use crate::support::{Draws, SQUARE, UNIT, drive, predict, study, vlmop2};

/// By how many deviations the first output's prediction misses each of 200 new readings.
fn misses(
    study: &mut Study,
    mut place: impl FnMut() -> Vec<f64>,
    mut measure: impl FnMut(&[f64]) -> f64,
) -> Vec<f64> {
    let all = study.with_model(&mut || (), |model| {
        let miss = |_| {
            let at = place();
            model.predict(0, &at).map(|one| (measure(&at) - one.mean).abs() / one.deviation)
        };
        (0..200).map(miss).collect()
    });
    all.unwrap()
}

/// The share of 100 seeds' misses that are at most `reach`.
fn share_within(reach: f64, run: impl FnMut(u64) -> Vec<f64>) -> f64 {
    (1..=100).flat_map(run).filter(|&miss| miss <= reach).count() as f64 / 20_000.0
}

#[track_caller]
fn assert_calibrated(count: u32, run: impl FnMut(u64) -> Vec<f64>) {
    let share = share_within(2.0, run);
    assert!((0.9..=0.99).contains(&share), "{count} probes: {share}");
}

/// The misses on a bowl with ripples of some height, after `count` random probes of `copies` readings each.
fn on_a_bowl(seed: u64, ripples: f64, count: u32, copies: u32) -> Vec<f64> {
    let (mut study, mut draws) = (study(count * copies, seed, &[UNIT; 3], 1), Draws::new(seed));
    let mut place = || vec![draws.uniform(), draws.uniform(), draws.uniform()];
    let bottom = place();
    let response = |at: &[f64]| {
        let offsets = at.iter().zip(&bottom).map(|(x, bottom)| x - bottom);
        offsets.map(|x| ripples * (12.0 * x).cos() - x * x).sum()
    };
    for _ in 0..count {
        let at = place();
        for _ in 0..copies {
            study.add(&at, &[response(&at)]).unwrap();
        }
    }
    misses(&mut study, place, response)
}

#[test]
fn a_noisy_search_is_calibrated() {
    assert_calibrated(25, |seed| {
        let (mut draws, mut places) = (Draws::new(seed), Draws::new(!seed));
        let mut study = study(25, seed, &SQUARE, 2);
        let mut measure = |x: &[f64]| vlmop2(x).iter().map(|y| y + 0.05 * draws.noise()).collect();
        drive(&mut study, 25, &mut measure);
        let place = || vec![4.0 * places.uniform() - 2.0, 4.0 * places.uniform() - 2.0];
        misses(&mut study, place, |at| measure(at)[0])
    });
}

#[test]
fn a_rugged_response_is_calibrated_from_its_first_probes() {
    for count in [5, 10, 30] {
        assert_calibrated(count, |seed| on_a_bowl(seed, 0.1, count, 1));
    }
}

#[test]
fn a_response_that_the_model_fits_exactly_is_covered_but_not_twenty_times_over() {
    for count in [20, 40] {
        let [wide, narrow] =
            [2.0, 0.1].map(|reach| share_within(reach, |seed| on_a_bowl(seed, 0.0, count, 1)));
        assert!(wide >= 0.9 && narrow < 0.9, "{count} probes: {wide} and {narrow}");
    }
}

#[test]
fn readings_that_repeat_exactly_are_no_proof_of_the_ground_between_them() {
    for copies in [2, 4] {
        assert_calibrated(15 * copies, |seed| on_a_bowl(seed, 0.1, 15, copies));
    }
}

#[test]
fn a_line_that_holds_in_one_corner_is_doubted_far_from_it() {
    let mut study = study(20, 1, &[UNIT], 1);
    for x in (0..12).map(|step| f64::from(step) / 110.0) {
        study.add(&[x], &[x]).unwrap();
    }
    let [near, far] = [0.05, 1.0].map(|x| predict(&mut study, &[x]).deviation);
    assert!(0.0 < near && near < 1e-4 && far > 0.05, "{near} and {far}");
}
