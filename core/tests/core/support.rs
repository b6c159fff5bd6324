use paretino_core::pareto::{hypervolume, hypervolume_scratch};
use paretino_core::problems::Problem;
use paretino_core::{Estimate, Goal, Method, Options, Score, Setpoint, Study};
use proptest::test_runner::{Config, RngSeed};

pub use crate::draws::Draws;

pub const METHODS: [(Method, Score); 9] = [
    (Method::Auto, Score::Ei),
    (Method::Hvpi, Score::Ei),
    (Method::Nds, Score::Ei),
    (Method::Nds, Score::Pi),
    (Method::Nds, Score::Ts),
    (Method::Parego, Score::Ei),
    (Method::Parego, Score::Pi),
    (Method::Parego, Score::Ts),
    (Method::Random, Score::Ei),
];

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A study of maximised objectives, in ample memory.
pub fn study(budget: u32, seed: u64, setpoints: &[Setpoint], objectives: usize) -> Study<'static> {
    study_in(1 << 15, budget, seed, setpoints, objectives)
}

pub fn study_in(
    words: usize,
    budget: u32,
    seed: u64,
    setpoints: &[Setpoint],
    objectives: usize,
) -> Study<'static> {
    // Not zeroed: nothing may depend on what the memory held.
    let mut study = Study::new(vec![u64::MAX - seed; words].leak(), budget, seed).unwrap();
    for (index, setpoint) in setpoints.iter().enumerate() {
        study.add_setpoint(&format!("x{index}"), *setpoint).unwrap();
    }
    for index in 0..objectives {
        study.add_objective(&format!("y{index}"), Goal::Max).unwrap();
    }
    study
}

pub fn configure(study: &mut Study, change: impl FnOnce(&mut Options)) {
    let mut options = study.options();
    change(&mut options);
    study.set_options(options).unwrap();
}

pub const UNIT: Setpoint = Setpoint::continuous(0.0, 1.0);
pub const SQUARE: [Setpoint; 2] = [Setpoint::points(-2.0, 2.0, 101); 2];

pub fn evaluated(problem: Problem, point: &[f64]) -> Vec<f64> {
    let mut values = vec![0.0; problem.goals().len()];
    problem.evaluate(point, &mut values).unwrap();
    values
}

/// A minimised problem, as a study of maximised objectives takes it.
pub fn negated(problem: Problem) -> impl Fn(&[f64]) -> Vec<f64> + Copy {
    move |point| evaluated(problem, point).iter().map(|value| -value).collect()
}

pub fn vlmop2(point: &[f64]) -> Vec<f64> {
    evaluated(Problem::Vlmop2, point)
}

/// Asks and tells until the study holds `until` probes, and returns the setpoints of all.
pub fn drive(
    study: &mut Study,
    until: u32,
    mut measure: impl FnMut(&[f64]) -> Vec<f64>,
) -> Vec<Vec<f64>> {
    while study.probe_count() < until {
        let probe = study.ask().unwrap();
        let (id, values) = (probe.id, measure(probe.setpoints));
        study.tell(id, &values).unwrap();
    }
    study.probes().map(|probe| probe.setpoints.to_vec()).collect()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// The median of what 20 seeds give.
pub fn median(run: impl FnMut(u64) -> f64) -> f64 {
    let mut all: Vec<f64> = (1..=20).map(run).collect();
    all.sort_by(f64::total_cmp);
    let median = (all[9] + all[10]) / 2.0;
    // With `--nocapture` these are the figures of docs/measurements.md.
    println!("median {median:.4}, from {:.4} to {:.4}", all[0], all[19]);
    median
}

pub fn best(points: &[Vec<f64>], worth: impl Fn(&[f64]) -> f64) -> f64 {
    points.iter().map(|point| worth(point)).fold(f64::MIN, f64::max)
}

/// The hypervolume of a response's maximised values at `points`.
pub fn volume(
    points: &[Vec<f64>],
    response: impl Fn(&[f64]) -> Vec<f64>,
    reference: &[f64],
) -> f64 {
    let values: Vec<f64> = points.iter().flat_map(|point| response(point)).collect();
    let scratch = &mut vec![0.0; hypervolume_scratch(points.len(), reference.len())];
    hypervolume(&values, reference, scratch).unwrap()
}

/// The hypervolume of VLMOP2's true values. The whole front has 0.3345.
pub fn true_volume(points: &[Vec<f64>]) -> f64 {
    volume(points, vlmop2, &[-1.0; 2])
}

/// The first output's estimate.
pub fn predict(study: &mut Study, at: &[f64]) -> Estimate {
    study.with_model(&mut || (), |model| model.predict(0, at)).unwrap()
}
