//! The posterior and every score, with fixed hyperparameters, against f64.

use paretino_core::{Fixed, FrontSource, Kernel, Method, Score, SearchMode, Study};

use crate::reference::{Process, cdf, integral, over_boxes};
use crate::support::{SQUARE, configure, drive, study_in, vlmop2};

const REFERENCE: f64 = -1.1;
const PLACES: [[f64; 2]; 5] = [[0.0, 0.0], [0.6, 0.72], [-0.52, -0.8], [1.2, -0.4], [-0.2, 0.32]];

struct Scene {
    study: Study<'static>,
    process: Process,
    points: Vec<Vec<f64>>,
    values: Vec<Vec<f64>>,
}

fn scene(seed: u64, objectives: usize, method: Method, score: Score) -> Scene {
    let measure = |x: &[f64]| {
        [vlmop2(x), vec![-0.1 * (x[0] - x[1] - 1.0).powi(2)]].concat()[..objectives].to_vec()
    };
    let process = Process {
        gaussian: seed.is_multiple_of(2),
        mean: -0.7,
        signal: 0.4,
        noise: 0.02,
        lengths: [0.9, 1.3],
    };
    let mut study = study_in(1 << 17, 30, seed, &SQUARE, objectives);
    configure(&mut study, |options| options.method = Method::Random);
    let points = drive(&mut study, 18, measure);
    configure(&mut study, |options| {
        (options.method, options.score, options.front) = (method, score, FrontSource::Measured);
        (options.hedge, options.warp) = (false, false);
        options.kernel = if process.gaussian { Kernel::Gaussian } else { Kernel::Matern52 };
    });
    for objective in 0..objectives {
        let mut fixed = Fixed::default();
        (fixed.mean, fixed.signal, fixed.noise) =
            (Some(process.mean), Some(process.signal), Some(process.noise));
        fixed.length_scales = &process.lengths;
        study.fix_model(objective, fixed).unwrap();
        study.set_reference(objective, Some(REFERENCE)).unwrap();
    }
    Scene { study, process, values: points.iter().map(|point| measure(point)).collect(), points }
}

impl Scene {
    fn readings(&self, objective: usize) -> Vec<f64> {
        self.values.iter().map(|values| values[objective]).collect()
    }

    fn posterior(&self, objective: usize, at: &[f64]) -> (f64, f64) {
        self.process.posterior(&self.points, &self.readings(objective), at)
    }

    #[track_caller]
    fn assert_score(&mut self, at: &[f64], expected: f64) {
        let score = self.study.assess(at, &mut || ()).unwrap().score;
        assert!((score - expected).abs() < 5e-3 * expected + 1e-7, "{score}, not {expected}");
    }
}

#[test]
fn posterior_and_leave_one_out() {
    for seed in 0..4 {
        let mut scene = scene(seed, 2, Method::Auto, Score::Ei);
        for (index, at) in PLACES.iter().enumerate() {
            let both = |model: &mut paretino_core::Model| {
                Ok((model.predict(1, at)?, model.leave_one_out(1, index as u32 + 1)?))
            };
            let (predicted, left_out) = scene.study.with_model(&mut || (), both).unwrap();
            let (mean, deviation) = scene.posterior(1, at);
            assert!(
                (predicted.mean - mean).abs() < 1e-4
                    && (predicted.deviation - deviation).abs() < 1e-4
            );

            let (mut points, mut readings) = (scene.points.clone(), scene.readings(1));
            let (point, _) = (points.remove(index), readings.remove(index));
            let (mean, deviation) = scene.process.posterior(&points, &readings, &point);
            assert!((left_out.mean - mean).abs() < 1e-4);
            assert!((left_out.deviation - deviation.hypot(scene.process.noise)).abs() < 1e-4);
        }
    }
}

#[test]
fn expected_and_probable_improvement() {
    for (seed, score) in [(0, Score::Ei), (1, Score::Ei), (2, Score::Pi), (3, Score::Pi)] {
        let mut scene = scene(seed, 1, Method::Auto, score);
        let incumbent =
            scene.points.iter().map(|point| scene.posterior(0, point).0).fold(f64::MIN, f64::max);
        for at in PLACES {
            let (mean, deviation) = scene.posterior(0, &at);
            let exceeds = |level: f64| cdf((mean - level) / deviation);
            scene.assert_score(
                &at,
                if score == Score::Ei {
                    integral(incumbent, 3.0, exceeds)
                } else {
                    exceeds(incumbent)
                },
            );
        }
    }
}

#[test]
fn ehvi_and_hvpi_in_two_and_three_objectives() {
    for (seed, objectives) in [(0, 2), (1, 2), (2, 3), (3, 3)] {
        let (mut ehvi, mut hvpi) = (
            scene(seed, objectives, Method::Ehvi, Score::Ei),
            scene(seed, objectives, Method::Hvpi, Score::Ei),
        );
        for at in PLACES {
            let (moments, values): (Vec<_>, _) = (
                (0..objectives).map(|objective| ehvi.posterior(objective, &at)).collect(),
                ehvi.values.clone(),
            );
            let exceeds =
                |axis: usize, level: f64| cdf((moments[axis].0 - level) / moments[axis].1);
            let undominated = |weigh: &dyn Fn(usize, f64, f64) -> f64| {
                over_boxes(&values, &vec![REFERENCE; objectives], 3.0, false, weigh)
            };
            ehvi.assert_score(
                &at,
                undominated(&|axis, low, high| integral(low, high, |level| exceeds(axis, level))),
            );
            let gained = undominated(&|axis, low, high| moments[axis].0.clamp(low, high) - low);
            hvpi.assert_score(
                &at,
                gained * undominated(&|axis, low, high| exceeds(axis, low) - exceeds(axis, high)),
            );
        }
    }
}

#[test]
fn thompson_draws_have_the_posterior_s_mean_and_deviation() {
    for seed in 0..2 {
        let mut scene = scene(seed, 1, Method::Auto, Score::Ts);
        let incumbent =
            scene.points.iter().map(|point| scene.posterior(0, point).0).fold(f64::MIN, f64::max);
        let readings = scene.readings(0);
        let range = readings.iter().fold(f64::MIN, |a, b| a.max(*b))
            - readings.iter().fold(f64::MAX, |a, b| a.min(*b));
        let mut draws = vec![];
        for _ in 0..400 {
            // A retracted probe moves nothing but the stream of draws. The score is exp(asinh(20 × gain)).
            let id = scene.study.add_pending(&[0.0, 0.0], paretino_core::Origin::Added).unwrap();
            scene.study.retract(id).unwrap();
            draws.push(
                incumbent
                    + scene.study.assess(&PLACES[3], &mut || ()).unwrap().score.ln().sinh() / 20.0
                        * range,
            );
        }
        let (mean, deviation) = scene.posterior(0, &PLACES[3]);
        let moment = |power| {
            draws.iter().map(|draw| ((draw - mean) / deviation).powi(power)).sum::<f64>() / 400.0
        };
        assert!(
            moment(1).abs() < 0.2 && (moment(2) - 1.0).abs() < 0.3,
            "{} {}",
            moment(1),
            moment(2)
        );
    }
}

#[test]
fn an_exhaustive_search_takes_the_best_of_all_scores() {
    for (method, score) in [
        (Method::Hvpi, Score::Ei),
        (Method::Nds, Score::Ei),
        (Method::Parego, Score::Pi),
        (Method::Ehvi, Score::Ei),
    ] {
        let mut scene = scene(1, 2, method, score);
        configure(&mut scene.study, |options| options.search = SearchMode::Exhaustive);
        let grid = (0..101 * 101).map(|action| {
            [action / 101, action % 101].map(|level| f64::from(level * 4 - 200) / 100.0)
        });
        let mut score_of = |point: &[f64]| scene.study.assess(point, &mut || ()).unwrap().score;
        let best = grid
            .filter(|point| !scene.points.contains(&point.to_vec()))
            .map(|point| score_of(&point))
            .fold(0.0, f64::max);
        let chosen = scene.study.peek(&mut || ()).unwrap().to_vec();
        assert_eq!(scene.study.assess(&chosen, &mut || ()).unwrap().score, best, "{method:?}");
    }
}
