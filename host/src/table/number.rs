//! Numbers with a decimal point or a decimal comma. "1,234" is either, so it is read only if the
//! user or the rest of the file says which.

use paretino_firmware::wire::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Decimal {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

impl Decimal {
    /// The cell's value if this marks its decimals, and the other mark or a space its thousands.
    fn read(self, cell: &str) -> Option<f64> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let cell = crate::text::narrow(cell.trim());
        let (sign, digits) = cell.split_at(usize::from(cell.starts_with(['+', '-'])));
        let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
        let separators = [other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
        let groups: Vec<&str> = whole.split(separators).collect();
        let is_group = |group: &&str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
        let grouped = (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(is_group)
            && !fraction.contains(['e', 'E']);
        let point = if fraction.is_empty() { "" } else { "." };
        let plain = format!("{sign}{}{point}{fraction}", groups.concat());
        plain.parse().ok().filter(|value: &f64| value.is_finite() && (groups.len() == 1 || grouped))
    }
}

/// What is known of a file's decimal mark.
pub struct Evidence {
    given: Option<Decimal>,
    /// Whether some cell can be read only with a decimal point, or only with a decimal comma.
    points: bool,
    commas: bool,
}

impl Evidence {
    pub fn gather(given: Option<Decimal>, cells: impl Iterator<Item = String>) -> Self {
        let mut evidence = Self { given, points: false, commas: false };
        for cell in cells.filter(|cell| cell.contains(['.', ','])) {
            let (point, comma) = both_ways(&cell);
            evidence.points |= point.is_some() && comma.is_none();
            evidence.commas |= comma.is_some() && point.is_none();
        }
        evidence
    }

    /// The error goes on from the cell.
    pub fn read(&self, cell: &str) -> Result<f64, String> {
        if let Some(decimal) = self.given {
            let cause = || format!("is not a number with the decimal mark given{}", advice(cell));
            return decimal.read(cell).ok_or_else(cause);
        }
        match both_ways(cell) {
            (None, None) => Err(format!("is not a number{}", advice(cell))),
            (Some(value), None) | (None, Some(value)) => Ok(value),
            (Some(point), Some(comma)) if point == comma => Ok(point),
            (Some(point), _) if cell.contains('.') && !self.commas => Ok(point),
            (_, Some(comma)) if cell.contains(',') && self.commas && !self.points => Ok(comma),
            (Some(point), Some(comma)) => Err(format!(
                "is ambiguous: {point} or {comma}? Set `decimal` under [table], or \
                 --decimal, to point or comma"
            )),
        }
    }
}

fn both_ways(cell: &str) -> (Option<f64>, Option<f64>) {
    (Decimal::Point.read(cell), Decimal::Comma.read(cell))
}

pub fn looks_numeric(cell: &str) -> bool {
    both_ways(cell) != (None, None)
}

/// A stored number times a power of ten, digit for digit: 0.07 × 100 would be 7.000000000000001.
pub fn shifted(number: &str, places: i32) -> String {
    let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let exponent = exponent.parse::<i32>().unwrap_or(0) + places;
    Number(format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN)).to_string()
}

/// Why a cell is no number, where its shape tells.
fn advice(cell: &str) -> &'static str {
    let inside = cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')'));
    if inside.or(cell.strip_suffix('-')).is_some_and(looks_numeric) {
        "; if it is negative, write a minus sign before it"
    } else if cell.contains('±') || cell.contains("+/-") {
        "; give the value alone, and each replicate in a row of its own"
    } else {
        ""
    }
}
