use crate::Error;
use crate::error::{require, require_count};

/// Whether `a` is nowhere below `b` and somewhere above it.
pub fn dominates(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a >= b) && a.iter().zip(b).any(|(a, b)| a > b)
}

/// The same for two points given as a pair of numbers for each objective.
#[inline]
pub(crate) fn beats(pairs: impl Iterator<Item = (f64, f64)>) -> bool {
    let mut better = false;
    for (a, b) in pairs {
        if a < b {
            return false;
        }
        better = better || a > b;
    }
    better
}

/// Non-dominated sorting: the front gets rank 1, the front of the rest rank 2, and so on.
///
/// `points` holds `objectives` numbers for each entry of `ranks`.
///
/// ```
/// let mut ranks = [0; 3];
/// paretino_core::pareto::rank(&[1.0, 3.0, 2.0, 2.0, 1.0, 1.0], 2, &mut ranks)?;
/// assert_eq!(ranks, [1, 1, 2]);
/// # Ok::<(), paretino_core::Error>(())
/// ```
pub fn rank(points: &[f64], objectives: usize, ranks: &mut [u32]) -> Result<(), Error> {
    require(objectives > 0, "there must be an objective")?;
    require_count(points, ranks.len().saturating_mul(objectives))?;
    let point = |i: usize| &points[i * objectives..][..objectives];
    rank_by(ranks, u32::MAX, &|| (), |a, b| dominates(point(a), point(b)));
    Ok(())
}

/// Peels off fronts up to rank `most`; deeper points get 0.
pub(crate) fn rank_by(
    ranks: &mut [u32],
    most: u32,
    tick: &dyn Fn(),
    mut dominates: impl FnMut(usize, usize) -> bool,
) {
    ranks.fill(0);
    for rank in 1..=most.min(ranks.len() as u32) {
        let mut found = false;
        for point in 0..ranks.len() {
            if ranks[point] > 0 {
                continue;
            }
            tick();
            let remains = |other: usize| ranks[other] == 0 || ranks[other] == rank;
            // Later probes are the likelier to dominate, so they are tried first.
            if !(0..ranks.len()).rev().any(|other| remains(other) && dominates(other, point)) {
                ranks[point] = rank;
                found = true;
            }
        }
        if !found {
            break;
        }
    }
}
