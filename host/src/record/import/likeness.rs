//! Whether a number in a table is one of the run's, after a spreadsheet has saved it.

use crate::study::Setting;

/// A spreadsheet's general format shows at least so many significant digits, and it keeps 15.
const FEWEST_DIGITS: i32 = 6;
const CUT_OFF: f64 = 1e-14;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Exact,
    /// To the digits that are written, and to no fewer than a spreadsheet gives by itself.
    Rounded,
    /// To the decimals that are written, as in a column that someone has formatted. That is weak evidence.
    Formatted,
}

impl Likeness {
    pub fn of_numbers(self, own: f64, written: f64) -> bool {
        let (apart, size) = ((own - written).abs(), written.abs());
        let half_unit = |place: i32| 0.5 * 10f64.powi(place) + CUT_OFF * size;
        // The first test spares most pairs the printing.
        let is_rounded = || {
            apart <= 1e-5 * size && {
                let (first, last) = places(written);
                apart <= half_unit(last.min(first + 1 - FEWEST_DIGITS))
            }
        };
        match self {
            _ if own == written => true,
            Self::Exact => false,
            Self::Rounded => is_rounded(),
            Self::Formatted => is_rounded() || apart <= half_unit(places(written).1.min(0)),
        }
    }

    pub fn of_points(self, own: &[Setting], written: &[Setting]) -> bool {
        own.iter().zip(written).all(|(own, written)| self.of_settings(own, written))
    }

    pub fn of_settings(self, own: &Setting, written: &Setting) -> bool {
        match (own.number(), written.number()) {
            (Some(own), Some(written)) => self.of_numbers(own, written),
            _ => own == written,
        }
    }
}

/// The powers of ten of a number's first and last digit.
fn places(number: f64) -> (i32, i32) {
    let text = format!("{:e}", number.abs());
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (first, decimals) = (exponent.parse().unwrap_or(0), digits.len().saturating_sub(2));
    (first, first - decimals as i32)
}
