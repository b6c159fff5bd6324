//! The problems: those with figures from other optimisers, and a wider set against overfitting.

use std::f64::consts::{PI, SQRT_2};

use paretino_core::problems::Problem;
use paretino_core::{Goal, Setpoint};

use crate::case::{Case, Knob};
use crate::draws::Draws;

fn grid(min: f64, max: f64) -> Vec<Knob> {
    vec![Knob::Range(Setpoint::points(min, max, 101)); 2]
}

fn ranges(bounds: &[(f64, f64)]) -> Vec<Knob> {
    bounds.iter().map(|&(min, max)| Knob::Range(Setpoint::continuous(min, max))).collect()
}

fn built_in(name: &str, problem: Problem, knobs: Vec<Knob>, reference: &[f64]) -> Case {
    Case::new(name, knobs, reference, move |x| {
        let mut values = vec![0.0; problem.goals().len()];
        problem.evaluate(x, &mut values).unwrap();
        values
            .iter()
            .zip(problem.goals())
            .map(|(&value, &goal)| if goal == Goal::Max { -value } else { value })
            .collect()
    })
}

pub fn with_peers() -> Vec<Case> {
    vec![
        built_in("vlmop2", Problem::Vlmop2, grid(-2.0, 2.0), &[1.0, 1.0]),
        built_in("kita", Problem::Kita, grid(-7.0, 4.0), &[56.0, 9.5]),
        built_in("branin-currin", Problem::BraninCurrin, grid(0.0, 1.0), &[18.0, 6.0]),
        built_in("viennet", Problem::Viennet, grid(-3.0, 3.0), &[10.0, 62.0, 0.2]),
        built_in("dtlz2", Problem::Dtlz2, ranges(&[(0.0, 1.0); 6]), &[1.1, 1.1]),
        Case {
            noise: 0.05,
            ..built_in("vlmop2, noisy", Problem::Vlmop2, grid(-2.0, 2.0), &[1.0, 1.0])
        },
    ]
}

pub fn wider() -> Vec<Case> {
    let zdt = |name, shape: fn(f64, f64) -> f64| {
        Case::new(name, ranges(&[(0.0, 1.0); 5]), &[1.1, 2.0], move |x| {
            let g = 1.0 + 9.0 * x[1..].iter().sum::<f64>() / 4.0;
            vec![x[0], g * shape(x[0], x[0] / g)]
        })
    };
    vec![
        // Off centre, so that no liking for the middle of the box can pass for skill.
        built_in(
            "viennet, off centre",
            Problem::Viennet,
            ranges(&[(-1.7, 4.3), (-4.0, 2.0)]),
            &[10.0, 62.0, 0.2],
        ),
        built_in(
            "vlmop2, 4 setpoints",
            Problem::Vlmop2,
            ranges(&[(-1.0, 1.6), (-1.5, 1.0), (-0.8, 1.5), (-1.6, 0.9)]),
            &[1.0, 1.0],
        ),
        Case {
            noise: 0.3,
            ..built_in("branin-currin, noisy", Problem::BraninCurrin, grid(0.0, 1.0), &[18.0, 6.0])
        },
        zdt("zdt1", |_, r| 1.0 - r.sqrt()),
        zdt("zdt3", |x, r| 1.0 - r.sqrt() - r * (10.0 * PI * x).sin()),
        Case::new("kursawe", ranges(&[(-5.0, 5.0); 3]), &[-10.0, 5.0], kursawe),
        Case::new("poloni", ranges(&[(-PI, PI); 2]), &[18.0, 28.0], poloni),
        Case::new(
            "dtlz2, 3 objectives",
            ranges(&[(0.0, 1.0), (0.0, 1.0), (0.2, 1.2), (-0.3, 0.7), (0.1, 1.1)]),
            &[1.1; 3],
            sphere,
        ),
        Case::new(
            "four-bar truss",
            ranges(&[(1.0, 3.0), (SQRT_2, 3.0), (SQRT_2, 3.0), (1.0, 3.0)]),
            &[3050.0, 0.044],
            truss,
        ),
        Case::new("vehicle crash", ranges(&[(1.0, 3.0); 5]), &[1864.72, 11.82, 0.2904], crash),
        Case::new(
            "welded beam",
            ranges(&[(0.125, 5.0), (0.1, 10.0), (0.1, 10.0), (0.125, 5.0)]),
            &[40.0, 0.015],
            beam,
        ),
        Case::new(
            "disc brake",
            ranges(&[(55.0, 75.0), (80.0, 110.0), (1000.0, 3000.0), (2.0, 20.0)]),
            &[5.8, 17.0],
            brake,
        ),
        queue(),
        screen(),
    ]
}

fn kursawe(x: &[f64]) -> Vec<f64> {
    let wells = x.windows(2).map(|pair| -10.0 * (-0.2 * pair[0].hypot(pair[1])).exp()).sum();
    vec![wells, x.iter().map(|x| x.abs().powf(0.8) + 5.0 * x.powi(3).sin()).sum()]
}

fn poloni(x: &[f64]) -> Vec<f64> {
    let first = |a: f64, b: f64| 0.5 * a.sin() - 2.0 * a.cos() + b.sin() - 1.5 * b.cos();
    let second = |a: f64, b: f64| 1.5 * a.sin() - a.cos() + 2.0 * b.sin() - 0.5 * b.cos();
    let miss = (first(1.0, 2.0) - first(x[0], x[1])).powi(2)
        + (second(1.0, 2.0) - second(x[0], x[1])).powi(2);
    vec![1.0 + miss, (x[0] + 3.0).powi(2) + (x[1] + 1.0).powi(2)]
}

fn sphere(x: &[f64]) -> Vec<f64> {
    let radius = 1.0 + x[2..].iter().map(|x| (x - 0.5).powi(2)).sum::<f64>();
    let (a, b) = (x[0] * PI / 2.0, x[1] * PI / 2.0);
    vec![radius * a.cos() * b.cos(), radius * a.cos() * b.sin(), radius * a.sin()]
}

/// Volume against displacement.
fn truss(x: &[f64]) -> Vec<f64> {
    let volume = 200.0 * (2.0 * x[0] + SQRT_2 * x[1] + x[2].sqrt() + x[3]);
    vec![volume, 0.01 * (2.0 / x[0] + 2.0 * SQRT_2 / x[1] - 2.0 * SQRT_2 / x[2] + 2.0 / x[3])]
}

/// Mass, deceleration and intrusion in a frontal crash, as fitted by Liao and others.
fn crash(x: &[f64]) -> Vec<f64> {
    let [a, b, c, d, e] = x.try_into().unwrap();
    vec![
        1640.2823 + 2.3573285 * a + 2.3220035 * b + 4.5688768 * c + 7.7213633 * d + 4.4559504 * e,
        6.5856
            + a * (1.15 - 0.3695 * d + 0.0861 * e - 0.1106 * a)
            + b * (0.3628 * d - 1.0427)
            + c * (0.9738 - 0.3437 * c)
            + d * (0.8364 + 0.1764 * d),
        -0.0551
            + a * (0.0181 - 0.0073 * b)
            + b * (0.1024 + 0.024 * c - 0.0118 * d - 0.0241 * b)
            + c * (0.0421 - 0.0204 * d - 0.008 * e)
            + 0.0109 * d * d,
    ]
}

/// Cost against deflection, without the stress constraints. Deflection spans seven decades.
fn beam(x: &[f64]) -> Vec<f64> {
    vec![
        1.10471 * x[0] * x[0] * x[1] + 0.04811 * x[2] * x[3] * (14.0 + x[1]),
        2.1952 / (x[2].powi(3) * x[3]),
    ]
}

/// Mass against stopping time, without the constraints.
fn brake(x: &[f64]) -> Vec<f64> {
    let area = x[1] * x[1] - x[0] * x[0];
    vec![
        4.9e-5 * area * (x[3] - 1.0),
        9.82e6 * area / (x[2] * x[3] * (x[1].powi(3) - x[0].powi(3))),
    ]
}

/// A made-up table from a pipeline of two queues: throughput against a latency that spans four decades.
fn queue() -> Case {
    let levels = [
        vec![1.0, 2.0, 3.0],
        vec![1.0, 10.0, 100.0, 1000.0, 10000.0],
        vec![1.0, 2.0, 3.0, 4.0, 6.0],
        vec![1.0, 3.0, 6.0, 9.0, 12.0, 18.0],
    ];
    let mut draws = Draws::new(1);
    let rows = combinations(&levels).into_iter().map(|mut row| {
        let (waiting, threads) = (row[0] * row[1], row[0] + row[2] + row[3]);
        let rate =
            (9.0 * row[2]).min(4.0 * row[3]).min(25.0 * row[0]) / (1.0 + (threads / 16.0).powi(2));
        let throughput =
            rate * waiting / (waiting + 12.0 + threads) * (0.05 * draws.normal()).exp();
        row.extend([-throughput, waiting / throughput * (0.2 * draws.normal()).exp()]);
        row
    });
    Case::table(
        "queue table",
        levels.iter().cloned().map(Knob::List).collect(),
        &[0.0, 300.0],
        rows.collect(),
    )
}

/// A made-up screen of three factors with main effects, interactions and scatter.
fn screen() -> Case {
    let levels = [9, 6, 7].map(|count| (0..count).map(f64::from).collect::<Vec<_>>());
    let effect = |key: f64| Draws::new(key.to_bits()).normal();
    let rows = combinations(&levels).into_iter().map(|mut row| {
        let [a, b, c] = row[..].try_into().unwrap();
        for salt in [0.25, 0.5] {
            let main = effect(100.0 + a + salt)
                + 0.6 * effect(200.0 + b + salt)
                + 0.8 * effect(300.0 + c + salt);
            let rest = 0.5 * effect(1000.0 + 10.0 * a + c + salt)
                + 0.3 * effect(2000.0 + 100.0 * a + 10.0 * b + c + salt);
            row.push(-100.0 / (1.0 + (1.0 - 0.8 * (main + rest)).exp()));
        }
        row
    });
    let knobs =
        levels.iter().map(|level| Knob::Categories(level.iter().map(f64::to_string).collect()));
    Case::table("screen table", knobs.collect(), &[0.0, 0.0], rows.collect())
}

fn combinations(levels: &[Vec<f64>]) -> Vec<Vec<f64>> {
    levels.iter().fold(vec![vec![]], |rows, level| {
        rows.iter()
            .flat_map(|row| level.iter().map(move |&value| [&row[..], &[value]].concat()))
            .collect()
    })
}
