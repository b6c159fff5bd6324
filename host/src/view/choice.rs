//! The one probe that is recommended.

use super::{Entry, span};
use crate::record::undominated;
use crate::study::Definition;

/// The allowed probe of the `front` that is nearest to the best of every objective, each scaled by its
/// range there. If the front has none that is allowed, the best of those that are stand in for it.
pub fn balanced(front: &[&Entry], probes: &[Entry], definition: &Definition) -> Option<u32> {
    let mut choices: Vec<&Entry> = front.iter().copied().filter(|entry| entry.allowed).collect();
    if choices.is_empty() && !front.is_empty() {
        let allowed = probes.iter().filter(|entry| entry.counts() && entry.allowed);
        choices = undominated(allowed.map(|entry| (entry, entry.merits(definition))).collect());
    }
    // Halves, so that no difference overflows.
    let halves =
        |entry: &Entry| entry.merits(definition).into_iter().map(|merit| 0.5 * merit).collect();
    let all: Vec<(u32, Vec<f64>)> =
        choices.iter().map(|entry| (entry.probe.id, halves(entry))).collect();
    let spans =
        (0..definition.objectives.len()).map(|at| span(all.iter().map(|(_, merits)| merits[at])));
    let spans: Vec<(f64, f64)> = spans.collect();
    let distance = |merits: &[f64]| -> f64 {
        spans
            .iter()
            .zip(merits)
            .map(|((low, high), merit)| ((high - merit) / (high - low)).powi(2))
            .sum()
    };
    all.iter().min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1))).map(|(id, _)| *id)
}
