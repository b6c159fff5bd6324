//! Mixtures, equalities and rules: every probe obeys them, and the search fills what they leave.

use paretino_core::{Error, Method, Setpoint, Shape, Study};

use crate::support::{UNIT, best, configure, drive, median, study, study_in};

fn mixture(seed: u64, parts: &[Setpoint], total: f64) -> Study<'static> {
    let mut study = study_in(1 << 16, 60, seed, parts, 1);
    study.add_constraint(&vec![1.0; parts.len()], total, total).unwrap();
    study
}

/// 1 at equal parts, and 0 on every face.
fn product(x: &[f64]) -> f64 {
    x.iter().map(|part| part * x.len() as f64).product()
}

fn weighted(weights: &[f64], x: &[f64]) -> f64 {
    weights.iter().zip(x).map(|(weight, x)| weight * x).sum()
}

fn draws(mut study: Study, count: u32) -> Vec<Vec<f64>> {
    configure(&mut study, |options| options.method = Method::Random);
    study.set_budget(count).unwrap();
    drive(&mut study, count, |_| vec![0.0])
}

#[test]
fn the_best_mixture_is_found_inside() {
    let bounded = [(0.1, 0.5), (0.0, 0.3), (0.05, 1.0), (0.0, 1.0), (0.15, 0.6)];
    for (parts, probes, least) in [
        (vec![UNIT; 5], 30, 0.9),
        (vec![Setpoint::stepped(0.0, 1.0, 0.01); 5], 30, 0.9),
        (vec![Setpoint::stepped(0.0, 1.0, 0.05); 5], 30, 0.9),
        (vec![Setpoint::continuous(0.001, 1.0).log(); 5], 30, 0.9),
        (bounded.map(|(min, max)| Setpoint::continuous(min, max)).into(), 30, 0.9),
        (vec![UNIT; 3], 20, 0.99),
        (vec![UNIT; 8], 50, 0.8),
        (vec![UNIT; 12], 60, 0.5),
    ] {
        let reached = median(|seed| {
            let points = drive(&mut mixture(seed, &parts, 1.0), probes, |x| vec![product(x)]);
            assert!(points.iter().all(|x| (x.iter().sum::<f64>() - 1.0).abs() < 1e-13));
            best(&points, product)
        });
        assert!(reached >= least, "{} parts: {reached}", parts.len());
    }
}

#[test]
fn a_best_mixture_on_a_face_is_found_too() {
    let goal = [0.5, 0.3, 0.2, 0.0, 0.0, 0.0];
    let miss = |x: &[f64]| -crate::support::distance(x, &goal).powi(2);
    assert!(
        median(|seed| best(
            &drive(&mut mixture(seed, &[UNIT; 6], 1.0), 35, |x| vec![miss(x)]),
            miss
        )) > -0.003
    );
}

#[test]
fn draws_are_uniform_over_a_simplex() {
    for parts in [3, 5, 12] {
        let shares = draws(mixture(1, &vec![UNIT; parts], 1.0), 200).concat();
        // Each part of a uniform mixture follows Beta(1, parts − 1).
        for quantile in [0.1, 0.5, 0.9] {
            let below = 1.0 - f64::powf(1.0 - quantile, 1.0 / (parts - 1) as f64);
            let found =
                shares.iter().filter(|&&share| share < below).count() as f64 / shares.len() as f64;
            assert!(
                (found - quantile).abs() < 0.04,
                "{parts} parts: {found} below the {quantile} quantile"
            );
        }
    }
}

#[test]
fn a_thin_slab_and_a_log_mixture_are_filled() {
    let mut slab = study(100, 1, &[UNIT; 6], 1);
    slab.add_constraint(&[1.0; 6], f64::NEG_INFINITY, 1.0).unwrap();
    slab.add_constraint(&[1.0; 6], 0.999, f64::INFINITY).unwrap();
    let shares = draws(slab, 100).concat();
    assert!(shares.iter().filter(|&&share| share < 0.002).count() < 30);
    assert!(shares.iter().filter(|&&share| share > 0.4).count() > 20);

    let trace = Setpoint::continuous(1e-5, 0.1).log();
    let points = draws(mixture(1, &[UNIT, UNIT, trace], 1.0), 100);
    for decade in -5..-1 {
        assert!(points.iter().filter(|x| x[2].log10().floor() == f64::from(decade)).count() >= 12);
    }
}

#[test]
fn several_equalities_hold_together() {
    let (hundredths, odd) = (Setpoint::stepped(0.0, 1.0, 0.01), Setpoint::continuous(0.013, 0.77));
    let price: &[f64] = &[12.5, 3.2, 7.9, 1.1, 20.0];
    type Equality<'a> = (&'a [f64], f64);
    let cases: [(Vec<Setpoint>, Vec<Equality>); 7] = [
        (vec![UNIT; 3], vec![(&[1.0, 2.0, 4.0], 2.0)]),
        (vec![hundredths; 3], vec![(&[1.0, 2.0, 4.0], 2.0)]),
        (vec![UNIT; 5], vec![(price, 8.0)]),
        (vec![UNIT; 5], vec![(price, 19.9)]),
        (vec![hundredths; 5], vec![(price, 8.0)]),
        (vec![odd, UNIT, hundredths, odd.log(), UNIT], vec![(price, 8.0)]),
        (vec![UNIT; 5], vec![(price, 8.0), (&[0.731, 0.997, 1.26, 0.789, 1.113], 1.0)]),
    ];
    for (case, (parts, rows)) in cases.iter().enumerate() {
        let mut study = mixture(1, parts, 1.0);
        rows.iter().for_each(|(weights, sum)| study.add_constraint(weights, *sum, *sum).unwrap());
        let points = drive(&mut study, 30, |x| vec![product(x)]);
        for x in &points {
            assert!(
                (x.iter().sum::<f64>() - 1.0).abs() < 1e-13 && study.permit(x, None).is_ok(),
                "{case}: {x:?}"
            );
            assert!(
                rows.iter().all(|(weights, sum)| (weighted(weights, x) - sum).abs() < 1e-12),
                "{case}: {x:?}"
            );
        }
        let last = points.iter().map(|x| x[2]);
        assert!(
            case == 3 || last.clone().fold(0.0, f64::max) - last.fold(1.0, f64::min) > 0.2,
            "{case}"
        );
    }
}

#[test]
fn equalities_that_leave_nothing_are_refused() {
    let mut study = mixture(1, &[UNIT; 3], 1.0);
    study.add_constraint(&[1.0, 2.0, 4.0], 4.5, 4.5).unwrap();
    assert_eq!(study.validate(&mut || ()), Err(Error::EmptyRegion { constraint: 2 }));
}

#[test]
fn a_mixture_moves_within_max_move_and_in_the_least_memory() {
    let parts = [
        Setpoint::continuous(0.0, 0.9).max_move(0.15),
        UNIT.max_move(0.1),
        UNIT,
        UNIT.max_move(0.2),
    ];
    let runs = [Shape::new(30, 4, 1).constraints(2).words(), 1 << 15].map(|words| {
        let mut study = study_in(words, 30, 3, &parts, 1);
        study.add_constraint(&[1.0; 4], 1.0, 1.0).unwrap();
        study.add_constraint(&[0.37, 1.1, 2.9, 0.0], 1.0, 1.0).unwrap();
        let points = drive(&mut study, 30, |x| vec![product(x)]);
        assert!(points.windows(2).all(|pair| study.permit(&pair[1], Some(&pair[0])).is_ok()));
        points
    });
    assert_eq!(runs[0], runs[1]);
}

fn ruled(seed: u64, setpoints: &[Setpoint], rules: &[&str]) -> Study<'static> {
    let mut study = study(60, seed, setpoints, 1);
    rules.iter().for_each(|rule| study.add_rule(rule).unwrap());
    study
}

#[test]
fn the_best_on_a_curved_border_is_found() {
    type Holds = fn(f64, f64) -> bool;
    let cases: [(&str, Holds, f64); 5] = [
        ("x0 * x1 <= 0.1", |x, y| x * y <= 0.1 + 1e-14, 1.1),
        ("x0^2 + x1^2 < 1", |x, y| x * x + y * y < 1.0, 2_f64.sqrt()),
        (
            "0.499 <= sqrt(x0^2 + x1^2) <= 0.5",
            |x, y| (0.499 - 1e-14..0.5 + 1e-14).contains(&x.hypot(y)),
            0.5_f64.sqrt(),
        ),
        ("x0 * x1 == 0.25", |x, y| (x * y - 0.25).abs() < 1e-14, 1.25),
        ("x0 <= 0.2 or x1 <= 0.3", |x, y| x <= 0.2 || y <= 0.3, 1.3),
    ];
    for (rule, holds, most) in cases {
        let reached = median(|seed| {
            let points = drive(&mut ruled(seed, &[UNIT; 2], &[rule]), 30, |x| vec![x[0] + x[1]]);
            assert!(points.iter().all(|x| holds(x[0], x[1])), "{rule}");
            best(&points, |x| x[0] + x[1])
        });
        assert!(reached >= 0.99 * most, "{rule}: {reached}");
    }
}

#[test]
fn an_unused_ingredient_is_exactly_zero() {
    let goal = [0.0, 0.5, 0.0, 0.0, 0.3, 0.0, 0.2, 0.0];
    let miss = |x: &[f64]| -crate::support::distance(x, &goal).powi(2);
    for (part, is_mixture) in [
        (UNIT, true),
        (Setpoint::stepped(0.0, 1.0, 0.05), true),
        (Setpoint::continuous(-0.1, 0.6), false),
    ] {
        let reached = median(|seed| {
            let mut study = if is_mixture {
                mixture(seed, &[part; 8], 1.0)
            } else {
                study(60, seed, &[part; 8], 1)
            };
            study.add_rule("nonzero(x0, x1, x2, x3, x4, x5, x6, x7) <= 3").unwrap();
            let points = drive(&mut study, 45, |x| vec![miss(x)]);
            assert!(points.iter().all(|x| x.iter().filter(|&&part| part != 0.0).count() <= 3));
            assert!(
                (0..8).filter(|&part| points[..10].iter().any(|x| x[part] != 0.0)).count() >= 6,
                "{:?}",
                &points[..10]
            );
            best(&points, miss)
        });
        assert!(reached > -0.01, "{reached}");
    }
}

#[test]
fn a_rule_over_categories_leaves_each_its_share() {
    let mut study =
        study(60, 1, &[Setpoint::continuous(0.0, 5.0), Setpoint::continuous(20.0, 200.0)], 1);
    study.add_categories("it's", ["none", "o'clock", "salt"]).unwrap();
    study.add_rule("if it's == 'none' then x0 == 0").unwrap();
    study.add_rule("if it's != 'none' then x0 >= 1").unwrap();
    study.add_rule("if #2 == 1 then #1 <= 100").unwrap();
    assert!(study.add_rule("it's == 'o''clock' or x0 >= 0").is_ok());
    assert_eq!(
        study.add_rule("x0 < y0").unwrap_err().to_string(),
        "there is no such name at byte 6"
    );
    let points = drive(&mut study, 40, |x| vec![-x[0] + x[1] / 50.0]);
    assert!(points.iter().all(|x| if x[2] == 0.0 {
        x[0] == 0.0
    } else {
        x[0] >= 1.0 && (x[2] == 2.0 || x[1] <= 100.0)
    }));
    assert!(
        (0..3).all(|category| points[..10].iter().any(|x| x[2] == f64::from(category))),
        "{points:?}"
    );
    assert!(points.contains(&vec![0.0, 200.0, 0.0]));
}

#[test]
fn rules_that_leave_nothing_are_counted_after_the_linear_constraints() {
    let mut study = ruled(1, &[UNIT; 2], &["x0 >= 0", "x0 * x1 >= 0.3"]);
    study.add_constraint(&[1.0; 2], 0.0, 1.0).unwrap();
    assert_eq!(study.validate(&mut || ()), Err(Error::EmptyRegion { constraint: 3 }));
}
