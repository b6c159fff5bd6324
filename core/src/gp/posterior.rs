//! The posterior at a block of candidates, from their correlations with the probes.

use crate::math::{LANES, Lanes, lanes, max};

/// Σ αᵢkᵢ.
pub fn mean_shift(correlations: &[Lanes], alpha: &[f32]) -> Lanes {
    let terms = correlations.iter().zip(alpha);
    terms.fold(lanes(|_| 0.0), |sum, (k, alpha)| lanes(|l| sum[l] + alpha * k[l]))
}

/// The variance that the nearest probe alone explains, which all of them can only add to.
/// It takes every prior variance for 1.
pub fn least_explained(correlations: &[Lanes], noise: f32) -> Lanes {
    let nearest = correlations.iter().fold(lanes(|_| 0.0), |most, k| lanes(|l| max(most[l], k[l])));
    let share = 1.0 / (1.0 + noise);
    lanes(|l| nearest[l] * nearest[l] * share)
}

/// ‖L⁻¹k‖², the share of the prior variance that the probes explain. Overwrites `correlations`.
pub fn explained_variance(mut factor: &[f32], correlations: &mut [Lanes]) -> Lanes {
    let (mut explained, mut i) = (lanes(|_| 0.0), 0);
    let less = |rest: Lanes, entry: f32, solved: &Lanes| lanes(|l| rest[l] - entry * solved[l]);
    let mut settle = |rest: Lanes, inverse: f32| {
        let solved = lanes(|l| rest[l] * inverse);
        explained = lanes(|l| explained[l] + solved[l] * solved[l]);
        solved
    };
    // With an FPU, two rows at once share the loads of what is solved. The sums keep their order.
    while LANES > 1 && i + 1 < correlations.len() {
        let (upper, below) = factor.split_at(i + 1);
        let (lower, below) = below.split_at(i + 2);
        let (mut first, mut second) = (correlations[i], correlations[i + 1]);
        for ((a, b), solved) in upper[..i].iter().zip(&lower[..i]).zip(&correlations[..i]) {
            (first, second) = (less(first, *a, solved), less(second, *b, solved));
        }
        correlations[i] = settle(first, upper[i]);
        correlations[i + 1] = settle(less(second, lower[i], &correlations[i]), lower[i + 1]);
        (factor, i) = (below, i + 2);
    }
    for i in i..correlations.len() {
        let (row, below) = factor.split_at(i + 1);
        let terms = row[..i].iter().zip(&correlations[..i]);
        let rest = terms.fold(correlations[i], |rest, (entry, solved)| less(rest, *entry, solved));
        (correlations[i], factor) = (settle(rest, row[i]), below);
    }
    explained
}
