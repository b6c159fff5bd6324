//! Whether an output's least or most reading is explained by how far its probe lies from the others.
//! If so it is no outlier, and no reason for a logarithm.

use super::Training;
use super::scale::WILD_BELOW;
use crate::math::{min, sqrt};
use crate::record::{is_absent, is_within_reach};

/// A row, and its reading.
type End = (usize, f64);

#[inline(never)]
pub fn has_remote_extreme(training: &Training, output: usize) -> bool {
    let [(lowest, low), (highest, high)] = [-1.0, 1.0].map(|side| ends(training, output, side));
    if low.0 == NO_ROW {
        return false;
    }
    let sides = [(lowest, low, (low.1, highest.1)), (highest, high, (lowest.1, high.1))];
    sides.iter().any(|&((row, reading), next, others)| {
        // A second far probe widens the box around the others. The ends of the bulk still show its slope.
        let gap = (reading - next.1).abs() / (high.1 - low.1);
        training.record.explains(&training.probe(row), output, others)
            || gap > WILD_BELOW && is_within_reach(gap, remoteness(training, row, (low.0, high.0)))
    })
}

const NO_ROW: usize = usize::MAX;

/// The two readings that lie furthest to a side, the outer one first.
#[inline(never)]
fn ends(training: &Training, output: usize, side: f64) -> (End, End) {
    let [mut outer, mut next] = [(NO_ROW, 0.0); 2];
    for row in 0..training.measured {
        let reading = training.probe(row).values[output];
        let passes = |end: End| end.0 == NO_ROW || side * reading > side * end.1;
        if !is_absent(reading) && passes(next) {
            let own = (row, reading);
            (outer, next) = if passes(outer) { (own, outer) } else { (outer, own) };
        }
    }
    (outer, next)
}

/// A row's distance from the nearest other, in distances between the two of a pair.
fn remoteness(training: &Training, row: usize, (a, b): (usize, usize)) -> f64 {
    let others = (0..training.measured).filter(|&other| other != row);
    let nearest =
        others.map(|other| training.squared_distance(row, other, 0.0)).fold(f32::MAX, min);
    let apart = training.squared_distance(a, b, 0.0);
    // Replicates that differ show noise, and no slope.
    if apart > 0.0 { sqrt(nearest / apart).into() } else { 0.0 }
}
