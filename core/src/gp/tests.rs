//! The gradient, against central differences of a likelihood worked out in f64.

use super::*;
use crate::math::Random;

const ROWS: usize = 23;
const AXES: usize = 3;

/// The log likelihood with the mean and the signal at their best, but for a constant.
/// `logarithms` are those of the relative noise variance and the length scales, then the trend's log odds.
fn likelihood(kernel: Kernel, columns: &[f32], values: &[f32], logarithms: &[f64]) -> f64 {
    let correlation = |i: usize, j: usize| {
        let gap = |axis: usize| {
            let gap = f64::from(columns[axis * ROWS + i] - columns[axis * ROWS + j]);
            let gap = if axis == 2 { f64::from(gap != 0.0) } else { gap };
            gap / logarithms[axis + 1].exp()
        };
        let squared: f64 = (0..AXES).map(|axis| gap(axis).powi(2)).sum();
        let s = (5.0 * squared).sqrt();
        let matern = (1.0 + s + s * s / 3.0) * (-s).exp();
        let signal = if kernel == Kernel::Gaussian { (-0.5 * squared).exp() } else { matern };
        let products = (0..AXES).map(|axis| {
            let [a, b] = [i, j].map(|row| f64::from(columns[axis * ROWS + row]));
            if axis == 2 { 0.5 * f64::from(a == b) } else { (2.0 * a - 1.0) * (2.0 * b - 1.0) }
        });
        let mean = |power| products.clone().map(|p| p.powi(power)).sum::<f64>() / AXES as f64;
        let bowl = |row: usize| {
            (0..2).map(|axis| f64::from(columns[axis * ROWS + row] - 0.5).powi(2)).sum::<f64>()
                - 1.0 / 6.0
        };
        let trend = 0.5
            + 4.0 * mean(1)
            + mean(1).powi(2)
            + 0.675 * mean(2)
            + 40.0 / AXES as f64 * bowl(i) * bowl(j);
        let share = f64::from(kernel == Kernel::Auto) / (1.0 + (-logarithms[AXES + 1]).exp());
        (1.0 - share) * signal + share * trend + if i == j { logarithms[0].exp() } else { 0.0 }
    };
    // Elimination on [K | 1 | y] leaves the pivots, and with them every quadratic form needed.
    let row = |i| (0..ROWS).map(move |j| correlation(i, j)).chain([1.0, values[i].into()]);
    let mut matrix: Vec<Vec<f64>> = (0..ROWS).map(|i| row(i).collect()).collect();
    for i in 0..ROWS {
        let pivot = matrix[i].clone();
        for below in &mut matrix[i + 1..] {
            let factor = below[i] / pivot[i];
            below.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    let form = |a: usize, b: usize| -> f64 {
        matrix.iter().enumerate().map(|(i, row)| row[ROWS + a] * row[ROWS + b] / row[i]).sum()
    };
    let misfit = form(1, 1) - form(0, 1).powi(2) / form(0, 0);
    let log_determinant: f64 = (0..ROWS).map(|i| matrix[i][i].ln()).sum();
    -0.5 * (ROWS as f64 * misfit.ln() + log_determinant)
}

#[test]
fn gradient_agrees_with_differences_in_f64() {
    for (seed, kernel) in
        (0..12).zip([Kernel::Matern52, Kernel::Gaussian, Kernel::Auto].into_iter().cycle())
    {
        let mut random = Random::new(seed, 0);
        let mut columns: Vec<f32> = (0..2 * ROWS).map(|_| random.uniform()).collect();
        columns.extend((0..ROWS).map(|_| random.below(3) as f32));
        let values: Vec<f32> =
            (0..ROWS).map(|i| -(3.0 * columns[i]).sin() * 0.8 - 0.2 * random.uniform()).collect();
        let stored = [-4000, -900, -300, 400].map(|value| value + random.below(500) as i16);
        let odds = random.below(64) as i16 - 32;
        let mut warm = vec![2, odds];
        warm.extend(stored.iter().flat_map(|&value| [value, 100]));
        let mut fit = Fit {
            kernel,
            inputs: Inputs { columns: &columns, rows: ROWS, categorical: 0b100, is_timed: false },
            values: &values,
            gaps: Gaps::default(),
            known: Known::default(),
            shared_length: false,
            may_warp: false,
            start: None,
            has_trend: kernel == Kernel::Auto,
            trusts_readings: false,
            warm: &mut warm,
            weights: &mut [0.0; AXES],
            alpha: &mut [0.0; ROWS],
            factor: Triangle(&mut [0.0; triangle_len(ROWS)]),
            spare: &mut [0.0; 2 * ROWS + AXES + 1],
            tick: &|| (),
        };
        let noise = fit.factorise(ROWS, 0.0);
        let solution = fit.solve(noise, 0.0);
        let (slopes, trend_slope) = fit.find_gradient(&solution);
        for (parameter, &slope) in slopes.iter().chain([&trend_slope]).enumerate() {
            let shifted = |by: f64| {
                let mut logarithms = stored.map(|value| f64::from(value) / 1024.0).to_vec();
                logarithms.push(f64::from(odds) / 16.0);
                logarithms[parameter] += by;
                likelihood(kernel, &columns, &values, &logarithms)
            };
            let expected = (shifted(1e-5) - shifted(-1e-5)) / 2e-5;
            let error = (f64::from(slope) - expected).abs();
            assert!(
                error < 2e-3 * (1.0 + expected.abs()),
                "{kernel:?} {parameter}: {slope}, not {expected}"
            );
        }
    }
}
