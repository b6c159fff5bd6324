//! The posterior at a block of candidates, from their correlations with the probes.

use crate::math::{Lanes, lanes, max};

/// Σ αᵢkᵢ, and the variance that the nearest probe alone explains, which all of them can only add to.
pub fn mean_and_bound(correlations: &[Lanes], alpha: &[f32], noise: f32) -> (Lanes, Lanes) {
    let (mut mean, mut nearest) = (lanes(|_| 0.0), lanes(|_| 0.0));
    for (k, alpha) in correlations.iter().zip(alpha) {
        mean = lanes(|l| mean[l] + alpha * k[l]);
        nearest = lanes(|l| max(nearest[l], k[l]));
    }
    let share = 1.0 / (1.0 + noise);
    (mean, lanes(|l| nearest[l] * nearest[l] * share))
}

/// ‖L⁻¹k‖², the share of the prior variance that the probes explain. Overwrites `correlations`.
pub fn explained_variance(mut factor: &[f32], correlations: &mut [Lanes]) -> Lanes {
    let mut explained = lanes(|_| 0.0);
    for i in 0..correlations.len() {
        let (row, below) = factor.split_at(i + 1);
        let mut rest = correlations[i];
        for (entry, solved) in row[..i].iter().zip(&correlations[..i]) {
            rest = lanes(|l| rest[l] - entry * solved[l]);
        }
        let solved = lanes(|l| rest[l] * row[i]);
        explained = lanes(|l| explained[l] + solved[l] * solved[l]);
        correlations[i] = solved;
        factor = below;
    }
    explained
}
