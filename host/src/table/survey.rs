//! What a column's cells agree on: whether they are numbers, and in which unit.

use super::sheet::{Row, Stored};
use super::{number, unit};

#[derive(Default)]
pub struct Survey {
    /// The study's unit, or else the header's.
    wanted: Option<String>,
    is_the_studys: bool,
    /// The unit of the first cell that has one, and that cell's row.
    first: Option<(String, usize)>,
    are_units_usual: bool,
    has_fractions: bool,
    /// False for a column of names. A stray word among numbers does not make it one.
    pub is_numeric: bool,
}

impl Survey {
    pub fn of(rows: &[Row], at: usize, own: Option<&str>, headed: Option<&str>) -> Self {
        let [own, headed] = [own, headed].map(|it| it.filter(|it| !unit::is_none(it)));
        let wanted = own.or(headed).map(str::to_owned);
        let mut survey = Self { wanted, is_the_studys: own.is_some(), ..Self::default() };
        let (mut filled, mut bare, mut with_unit, mut sure, mut spaced_alike) = (0, 0, 0, 0, 0);
        for row in rows.iter().filter(|row| !row.cell(at).trim().is_empty()) {
            filled += 1;
            let (digits, unit) = survey.split(row, at);
            survey.has_fractions |= row.stored(at) == Stored::Share && unit.is_empty();
            if !number::looks_numeric(&digits) {
            } else if unit.is_empty() {
                bare += 1;
            } else {
                with_unit += 1;
                let is_wanted = survey.wanted.as_ref().is_some_and(|own| unit::agrees(&unit, own));
                sure += usize::from(is_wanted || unit::is_known(&unit));
                let first = &survey.first.get_or_insert_with(|| (unit.clone(), row.line)).0;
                let last_word = row.cell(at).split_whitespace().next_back();
                spaced_alike += usize::from(last_word == Some(first));
            }
        }
        survey.are_units_usual = with_unit > bare;
        survey.is_numeric = 2 * (bare + sure) > filled || spaced_alike == filled;
        survey
    }

    /// A cell's number, still as text, and its unit.
    pub fn split(&self, row: &Row, at: usize) -> (String, String) {
        let (digits, unit) = unit::split(row.cell(at));
        match row.stored(at) {
            Stored::Share if self.wanted.is_none() => (number::shifted(&digits, -2), String::new()),
            _ => (digits, unit),
        }
    }

    /// Refuses a value in another unit than the study's or its column's. The error goes on from the cell.
    pub fn admit(&self, value: f64, unit: &str) -> Result<(), String> {
        let Some((first, line)) = &self.first else { return Ok(()) };
        match &self.wanted {
            Some(wanted) if !unit.is_empty() => match unit::agrees(unit, wanted) {
                true => Ok(()),
                false => Err(format!(
                    "is not a number in {wanted}: it is in {unit}, and no unit is converted"
                )),
            },
            // Beside 40%, is 0.6 a fraction?
            Some(wanted) if value == 0.0 || !unit::is_percent(wanted) => Ok(()),
            Some(wanted) if !unit::agrees(first, wanted) => Ok(()),
            None if unit.is_empty() && (value == 0.0 || !self.are_units_usual) => Ok(()),
            _ if unit.is_empty() => Err(format!(
                "has no unit, but row {line} is in {first}; write the whole column alike"
            )),
            _ if !self.are_units_usual || unit.contains(|c: char| c.is_ascii_digit()) => Err(
                format!("is not a number; if {unit} is its unit, give that `unit` in the study"),
            ),
            _ if unit::agrees(unit, first) => Ok(()),
            _ => Err(format!(
                "is in {unit}, but row {line} is in {first}; write the whole column in one unit"
            )),
        }
    }

    /// What was assumed where the study gives no unit.
    pub fn remark(&self) -> Option<String> {
        let as_written =
            |unit| format!("is in {unit}, and is read as written; the study gives it no `unit`");
        match &self.first {
            _ if self.is_the_studys || !self.is_numeric => None,
            _ if self.wanted.is_some() => self.wanted.as_ref().map(as_written),
            _ if self.has_fractions => Some(
                "is shown as percentages, and 40% is read as 0.4; under unit = \"%\" it is 40"
                    .into(),
            ),
            Some((first, _)) if self.are_units_usual => Some(as_written(first)),
            _ => None,
        }
    }
}
