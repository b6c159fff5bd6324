//! Readings that cannot be results, such as −9999 or 1e50 written for "none".
//!
//! The *bulk* starts as the closest half of the first few readings, which fill the space, and takes in
//! every reading that is not far from it. To throw out a real find is worse than to keep a marker, so
//! how far is far depends on how a number looks and on which side it lies.

use super::account::{Account, OUT_OF_SCALE};
use super::{Output, Probe, Record, State, is_absent};
use crate::{MAX_LIMITS, MAX_OBJECTIVES};

/// The bulk starts from so many different readings.
const FIRST: usize = 15;
/// Each is a distance in ranges of the bulk. Beyond the first lies 9999 or the like, beyond the
/// second a number that recurs exactly, and beyond the others any bad reading and any at all.
const FAR_MARKER: f64 = 5.0;
const FAR_REPEATED: f64 = 20.0;
const FAR_BAD: f64 = 100.0;
const FAR_ANY: f64 = 1e6;
/// If four of the first readings lie within this share of the bulk, the readings span decades, and
/// no distance on the side away from those is a surprise.
const CROWDED: f64 = 0.01;
/// So they do if the ends of the closest half have this ratio.
const DECADES: f64 = 30.0;

/// For each output, the least and the most reading that is not wild.
pub struct Plausible {
    spans: [(f64, f64); MAX_OBJECTIVES + MAX_LIMITS],
    /// A bit for each output that has a wild reading.
    marred: u32,
}

impl Plausible {
    pub const ALL: Self = Self { spans: [(0.0, 0.0); _], marred: 0 };

    pub fn find(&mut self, record: &Record) {
        for output in 0..record.outputs.len() {
            if let Some(span) = bulk(record, output) {
                (self.spans[output], self.marred) = (span, self.marred | 1 << output);
            }
        }
    }

    pub fn is_wild(&self, output: usize, value: f64) -> bool {
        self.marred >> output & 1 == 1
            && (value < self.spans[output].0 || value > self.spans[output].1)
    }

    /// Whether a probe is measured, but has a wild reading.
    #[inline]
    pub fn doubts(&self, probe: &Probe) -> bool {
        self.marred != 0
            && probe.state == State::Measured
            && probe.values.iter().enumerate().any(|(output, &value)| self.is_wild(output, value))
    }
}

/// The ends of the bulk, if any reading lies outside it.
#[inline(never)]
fn bulk(record: &Record, output: usize) -> Option<(f64, f64)> {
    let measured = record.probes().filter(|probe| probe.state == State::Measured);
    let readings =
        measured.clone().map(|probe| probe.values[output]).filter(|&value| !is_absent(value));
    let (mut first, mut count) = ([0.0; FIRST], 0);
    for reading in readings.clone() {
        let place = first[..count].partition_point(|&other| other < reading);
        if place == count || first[place] != reading {
            first.copy_within(place..count, place + 1);
            (first[place], count) = (reading, count + 1);
        }
        if count == FIRST {
            break;
        }
    }
    let (mut low, mut high) = closest(&first[..count], count / 2 + 1).filter(|_| count >= 3)?;
    let spans_decades = high / low > DECADES || low / high > DECADES;
    loop {
        let (before, mut is_marred) = ((low, high), false);
        for (probe, reading) in measured.clone().map(|probe| (probe, probe.values[output])) {
            if is_absent(reading) || (reading >= low && reading <= high) {
                continue;
            }
            let is_far = reading - high > FAR_MARKER * (high - low)
                || low - reading > FAR_MARKER * (high - low);
            if is_far && {
                record.tick();
                let is_even = !spans_decades
                    && closest(&first[..count], 4).filter(|_| count >= 8).is_some_and(|(a, b)| {
                        b - a > CROWDED * (high - low) || (reading < low) == (a - low < high - b)
                    });
                let recurs = || readings.clone().filter(|&other| other == reading).nth(1).is_some();
                let due = account_due(
                    &record.outputs[output],
                    reading,
                    (low, high),
                    (is_even, count >= 6),
                    &recurs,
                );
                due != Account::None && record.account(&probe, output, (low, high)) < due
            } {
                is_marred = true;
            } else {
                (low, high) = (low.min(reading), high.max(reading));
            }
        }
        if !is_marred || before == (low, high) {
            return is_marred.then_some(before);
        }
    }
}

/// The ends of the `many` sorted readings that lie closest together.
#[inline(never)]
fn closest(sorted: &[f64], many: usize) -> Option<(f64, f64)> {
    let spans = sorted.windows(many).map(|some| (some[0], some[many - 1]));
    spans.reduce(|a, b| if b.1 - b.0 < a.1 - a.0 { b } else { a })
}

/// What it takes to believe a far reading. Growth can reach almost any number, so it excuses none that recurs.
/// Rigs fail at far setpoints, and a real reading is seldom all nines, so a parabola excuses no marker either.
fn account_due(
    output: &Output,
    reading: f64,
    (low, high): (f64, f64),
    (is_even, has_enough): (bool, bool),
    recurs: &dyn Fn() -> bool,
) -> Account {
    let edge = if reading < low { low } else { high };
    let (distance, size) = ((reading - edge).abs() / (high - low), reading.abs());
    let is_bad = output.goal().is_some() && output.merit(reading) < output.merit(edge);
    // A yield of 0, or of 100, may well recur far from all others. A marker is a large number.
    let largest = low.abs().max(high.abs());
    let is_large = (reading - edge).abs() > 1.5 * largest && (is_bad || size > 250.0);
    let is_marker = is_nines(size) || (size >= 1e15 && size > 1e12 * largest);
    let is_stray = is_even && distance > if is_bad { FAR_BAD } else { FAR_ANY };
    let is_narrow = has_enough && (1.0 / DECADES..DECADES).contains(&(high / low));
    let is_stray = is_stray || (is_narrow && size > f64::from(OUT_OF_SCALE) * largest);
    if is_marker {
        Account::Line
    } else if is_large && distance > FAR_REPEATED && recurs() {
        Account::Parabola
    } else if is_large && is_stray {
        Account::Growth
    } else {
        Account::None
    }
}

/// 999, 9999.9, 99999 and so on.
fn is_nines(size: f64) -> bool {
    let mut powers = core::iter::successors(Some(1000.0), |power| Some(10.0 * power)).take(12);
    powers
        .any(|power: f64| [1.0, 0.1, 0.01].iter().any(|short| (power - short - size).abs() < 1e-4))
}
