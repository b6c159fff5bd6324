//! Tables as people save them: columns found by name, and cells read without guessing.

mod delimited;
mod header;
mod layout;
mod margins;
mod number;
mod sheet;
mod summaries;
mod survey;
mod unit;
mod words;
mod workbook;
mod write;

pub use layout::{Column, Layout, Role};
pub use number::Decimal;
pub use sheet::MOST_ROWS;
use sheet::{Sheet, Stored};
use survey::Survey;
pub use workbook::{is_workbook, read_formats};
use write::unguard;
pub use write::{Cell, Grid};

use crate::error::{Error, Result};
use crate::text;

pub struct Table {
    sheet: Sheet,
    names: Vec<String>,
    surveys: Vec<Survey>,
    /// What separates the decimals, as far as the user or the file's own numbers say.
    decimal: number::Evidence,
}

impl Table {
    /// Reads a file's bytes. Its cells are then known by their row, from 0, and their place in `columns`.
    pub fn parse(bytes: &[u8], place: &str, columns: &[Column], layout: &Layout) -> Result<Self> {
        let mut sheet = match is_workbook(bytes) {
            true => workbook::read(bytes, place, columns, layout),
            false => delimited::read(bytes, place, columns, layout),
        }
        .map_err(|error| error.at(place))?;
        margins::trim(&mut sheet, columns).map_err(|error| error.at(&sheet.place))?;
        let Sheet { place, header, rows } = &sheet;
        if let Some(row) = rows.get(MOST_ROWS) {
            return Err(input!(
                "{place}: row {}: a table takes at most {MOST_ROWS} rows",
                row.line
            ));
        } else if rows.is_empty() {
            return Err(input!("{place}: the table has no rows"));
        }
        let numeric = |index: usize| {
            header.positions[index]
                .filter(|_| matches!(columns[index].role, Role::Setpoint | Role::Reading))
        };
        let survey = |(index, column): (usize, &Column)| {
            let headed = header.units[index].as_deref();
            numeric(index)
                .map_or_else(Survey::default, |at| Survey::of(rows, at, column.unit, headed))
        };
        let surveys = columns.iter().enumerate().map(survey).collect();
        let typed = (0..columns.len()).filter_map(numeric).flat_map(|at| {
            let typed = rows.iter().filter(move |row| row.stored(at) == Stored::Text);
            typed.map(move |row| unit::split(row.cell(at)).0)
        });
        let decimal = number::Evidence::gather(layout.decimal, typed);
        let names = columns.iter().map(|column| column.name.to_owned()).collect();
        let table = Self { sheet, names, surveys, decimal };
        table.note_assumptions(columns);
        Ok(table)
    }

    fn note_assumptions(&self, columns: &[Column]) {
        for (column, (asked, survey)) in columns.iter().zip(&self.surveys).enumerate() {
            if let Some(remark) = survey.remark() {
                note!("{}: `{}` {remark}", self.sheet.place, asked.name);
            }
            let mut lost = self.rows().filter(|&row| words::is_lost(self.raw(row, column)));
            if let (Role::Reading, Some(row)) = (asked.role, lost.next()) {
                let others = text::like_below(lost.count(), "cell");
                let cell = self.raw(row, column).trim().escape_debug();
                let remark = format!("{cell} counts as a reading that was not taken{others}");
                note!("{}", self.complain(row, column, remark));
            }
        }
    }

    pub fn rows(&self) -> std::ops::Range<usize> {
        0..self.sheet.rows.len()
    }

    pub fn has(&self, column: usize) -> bool {
        self.sheet.header.positions[column].is_some()
    }

    /// Whether it holds numbers, with or without a unit, and not names.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.surveys[column].is_numeric
    }

    /// A cell as it stands; empty if the file lacks the column.
    pub fn raw(&self, row: usize, column: usize) -> &str {
        self.sheet.header.positions[column].map_or("", |at| self.sheet.rows[row].cell(at))
    }

    pub fn text(&self, row: usize, column: usize) -> Result<&str> {
        let at = self.sheet.header.positions[column].unwrap_or(usize::MAX);
        let cause = match (self.sheet.rows[row].stored(at), self.raw(row, column).trim()) {
            (Stored::Unworked, _) => {
                "its formula has no stored value; open the file in a spreadsheet, and save it as .xlsx"
            }
            (Stored::Covered, _) => {
                "it holds something else than the merged cell over it shows; unmerge them"
            }
            (_, "") => "the cell is empty",
            (_, text) => return Ok(text),
        };
        Err(self.complain(row, column, cause))
    }

    /// The place in `categories` of the one that a cell names.
    pub fn category(&self, row: usize, column: usize, categories: &[String]) -> Option<usize> {
        let cell = self.raw(row, column);
        // A workbook tells text from formulas, and needs no mark.
        let meant = if self.sheet.rows[row].stored.is_empty() { unguard(cell) } else { cell };
        let spellings = [meant, cell, cell.trim().trim_end_matches('.')];
        spellings.into_iter().find_map(|cell| text::find_name(categories, cell))
    }

    pub fn number(&self, row: usize, column: usize) -> Result<f64> {
        let (cell, own) = (self.text(row, column)?, &self.sheet.rows[row]);
        let (at, survey) =
            (self.sheet.header.positions[column].unwrap_or(0), &self.surveys[column]);
        let (digits, unit) = survey.split(own, at);
        let stored =
            digits.parse().ok().filter(|x: &f64| own.stored(at) != Stored::Text && x.is_finite());
        let value = stored.map_or_else(|| self.decimal.read(&digits), Ok);
        let value = own.stored(at).doubt().map_or(value, Err);
        let value = value.and_then(|value| survey.admit(value, &unit).map(|()| value));
        value.map_err(|cause| {
            self.complain(row, column, format!("\"{}\" {cause}", cell.escape_debug()))
        })
    }

    /// A measured value: none if it was not taken, and NaN if it failed.
    pub fn reading(&self, row: usize, column: usize) -> Result<Option<f64>> {
        match self.raw(row, column) {
            cell if words::is_gap(cell) || words::is_lost(cell) => Ok(None),
            cell if words::is_failure(cell) => Ok(Some(f64::NAN)),
            cell if words::is_bound(cell) => {
                let cause = format!(
                    "\"{}\" is a bound, not a number. Choose: write the number that is to count, such \
                     as the limit or half of it; leave the cell empty, for a reading that was not \
                     taken; or write nan, to fail the probe",
                    cell.trim().escape_debug()
                );
                Err(self.complain(row, column, cause))
            }
            _ => self.number(row, column).map(Some),
        }
    }

    pub fn complain(&self, row: usize, column: usize, cause: impl std::fmt::Display) -> Error {
        let number = self.sheet.header.positions[column].map_or(0, |position| position + 1);
        input!("{}, column {number} (`{}`): {cause}", self.place_of(row), self.names[column])
    }

    pub fn place_of(&self, row: usize) -> String {
        format!("{}: row {}", self.sheet.place, self.sheet.rows[row].line)
    }
}

/// Names the first of the rows that someone may have meant to leave out.
fn warn_of_rows(place: &str, mut lines: impl Iterator<Item = usize>, what: &str) {
    if let Some(line) = lines.next() {
        let others = text::like_below(lines.count(), "row");
        note!("warning: {place}: row {line} {what}, and counts all the same{others}");
    }
}
