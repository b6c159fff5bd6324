//! What the place of a probe says of its reading, if that is an output's least or most.

use super::Training;
use super::scale::{Scale, WILD_BELOW};
use crate::gp::Readings;
use crate::record::{Account, is_absent};

/// From the least believed to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extremes {
    /// One that lies far from the other readings is an outlier.
    Surrounded,
    /// One does, and nothing accounts for it, but no probe is near enough to gainsay it.
    Isolated,
    /// Steady growth would reach it.
    Grown,
    /// Its probe's distance accounts for one, so it is no reason for a logarithm either.
    Explained,
}

/// A row, and its reading.
type End = (usize, f64);
const NO_ROW: usize = usize::MAX;

impl Extremes {
    pub fn of(training: &Training, output: usize) -> Self {
        let [(_, least), (_, most)] = Self::each(training, output);
        least.max(most)
    }

    /// The rows of the least and of the most reading, and what holds for each.
    #[inline(never)]
    fn each(training: &Training, output: usize) -> [(usize, Self); 2] {
        let (lowest, low) = ends(training, output, -1.0);
        let (highest, high) = ends(training, output, 1.0);
        let sides = [(lowest, low, (low.1, highest.1)), (highest, high, (lowest.1, high.1))];
        let mut found = [(lowest.0, Self::Surrounded), (highest.0, Self::Surrounded)];
        for (&((row, reading), next, others), (_, found)) in
            sides.iter().zip(&mut found).filter(|_| low.0 != NO_ROW)
        {
            let is_lone = (reading - next.1).abs() > WILD_BELOW * (high.1 - low.1);
            *found = match training.record.account(&training.probe(row), output, others) {
                Account::Parabola | Account::Line => Self::Explained,
                Account::Growth if is_lone => Self::Grown,
                _ if is_lone && is_isolated(training, output, row, (low.0, high.0)) => {
                    Self::Isolated
                }
                _ => Self::Surrounded,
            };
        }
        found
    }
}

/// The rows that would be outliers, were they not isolated.
pub fn unconfirmed(training: &Training, output: usize) -> impl Iterator<Item = usize> {
    let reined = Scale::spanning(&mut training.readings(output), true);
    Extremes::each(training, output).into_iter().filter_map(move |(row, own)| {
        let is_out =
            || training.readings(output).nth(row).is_some_and(|one| reined.leaves_out(one));
        (own == Extremes::Isolated && is_out()).then_some(row)
    })
}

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

/// Whether a row is the only one of a category, the first to move a setpoint, or further from
/// all others than the way along which they vary, from `low` to `high`.
#[inline(never)]
fn is_isolated(
    training: &Training,
    output: usize,
    row: usize,
    (low, high): (usize, usize),
) -> bool {
    let others =
        (0..training.measured).filter(|&other| other != row && !training.lacks(other, output));
    let is_alone_on = |axis| {
        let (column, is_category) =
            (training.inputs.column(axis), training.inputs.is_categorical(axis));
        let stays_apart =
            |place: f32| place != column[row] && (is_category || place == column[low]);
        others.clone().all(|other| stays_apart(column[other]))
    };
    let way = training.squared_distance(low, high, 0.0);
    (0..training.dimensions()).any(is_alone_on)
        || others.clone().all(|other| training.squared_distance(row, other, 0.0) > way)
}
