//! Tables as people save them: columns found by name, and cells read without guessing.

mod header;
mod number;

use std::path::Path;

pub use header::Column;
pub use number::Decimal;

use crate::error::{Error, Result};
use crate::text;

pub const MOST_ROWS: usize = 100_000;

/// What a file cannot say about itself.
#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The names of the columns, if the file has no header.
    pub columns: Option<Vec<String>>,
    pub decimal: Option<Decimal>,
}

pub struct Table {
    place: String,
    names: Vec<String>,
    /// For each column that was asked for, where the file has it.
    positions: Vec<Option<usize>>,
    rows: Vec<Row>,
    /// What separates the decimals, as far as the user or the file's own numbers say.
    decimal: number::Evidence,
}

struct Row {
    line: usize,
    cells: csv::StringRecord,
}

impl Table {
    /// Reads a file. Its cells are then known by their row, from 0, and their place in `columns`.
    pub fn read(path: &Path, columns: &[Column], layout: &Layout) -> Result<Self> {
        let (text, place) = (text::read(path)?, path.display().to_string());
        let header = header::find(&text, columns, layout).map_err(|error| error.at(&place))?;
        let rows = read_rows(&text, &header).map_err(|error| error.at(&place))?;
        let numeric = header.positions.iter().zip(columns).filter(|(_, column)| !column.is_text);
        let numeric: Vec<usize> = numeric.filter_map(|(position, _)| *position).collect();
        let cells = rows.iter().flat_map(|row| numeric.iter().filter_map(|&at| row.cells.get(at)));
        let decimal = number::Evidence::gather(layout.decimal, cells);
        let names = columns.iter().map(|column| column.name.to_owned()).collect();
        Ok(Self { place, names, positions: header.positions, rows, decimal })
    }

    pub fn rows(&self) -> std::ops::Range<usize> {
        0..self.rows.len()
    }

    /// A cell as it stands; empty if the file lacks the column.
    pub fn raw(&self, row: usize, column: usize) -> &str {
        self.positions[column].and_then(|at| self.rows[row].cells.get(at)).unwrap_or_default()
    }

    pub fn text(&self, row: usize, column: usize) -> Result<&str> {
        let text = Some(self.raw(row, column).trim()).filter(|text| !text.is_empty());
        text.ok_or_else(|| self.complain(row, column, "the cell is empty"))
    }

    /// The place in `categories` of the one that a cell names.
    pub fn category(&self, row: usize, column: usize, categories: &[String]) -> Option<usize> {
        let cell = self.raw(row, column);
        text::find_name(categories, unguard(cell)).or_else(|| text::find_name(categories, cell))
    }

    pub fn looks_numeric(&self, row: usize, column: usize) -> bool {
        number::looks_numeric(self.raw(row, column))
    }

    pub fn number(&self, row: usize, column: usize) -> Result<f64> {
        let number = self.decimal.read(self.text(row, column)?);
        number.map_err(|cause| self.complain(row, column, cause))
    }

    /// A measured value: none if it was not taken, and NaN if it failed.
    pub fn reading(&self, row: usize, column: usize) -> Result<Option<f64>> {
        match self.raw(row, column) {
            cell if number::is_not_taken(cell) => Ok(None),
            cell if number::is_failure(cell) => Ok(Some(f64::NAN)),
            _ => self.number(row, column).map(Some),
        }
    }

    pub fn complain(&self, row: usize, column: usize, cause: impl std::fmt::Display) -> Error {
        let number = self.positions[column].map_or(0, |position| position + 1);
        input!("{}, column {number} (`{}`): {cause}", self.place_of(row), self.names[column])
    }

    pub fn place_of(&self, row: usize) -> String {
        format!("{}: row {}", self.place, self.rows[row].line)
    }
}

fn read_rows(text: &str, header: &header::Header) -> Result<Vec<Row>> {
    let body = &text[header.end..];
    let (mut rows, mut line, mut counted) = (Vec::new(), text::line_at(text, header.end), 0);
    let needed = header.positions.iter().flatten().max().map_or(0, |last| last + 1);
    for cells in header::reader(body, header.delimiter).into_records() {
        let cells = cells.map_err(|error| input!("{error}"))?;
        // The reader's position is before the blank lines that it skips.
        let start = cells.position().map_or(0, |position| position.byte() as usize);
        let start = body.len() - body[start..].trim_start_matches('\n').len();
        line += text::line_at(&body[counted..], start - counted) - 1;
        counted = start;
        let filled = (0..cells.len()).rfind(|&at| !cells[at].trim().is_empty());
        let Some(filled) = filled.filter(|_| cells != header.cells) else { continue };
        if filled >= header.cells.len() || cells.len() < needed {
            let (found, expected) = (text::counted(cells.len(), "cell"), header.cells.len());
            let advice = "look for a stray quote, or a decimal comma outside quotes";
            return Err(input!(
                "row {line} has {found}, but there are {expected} columns; {advice}"
            ));
        }
        if rows.len() == MOST_ROWS {
            return Err(input!("row {line}: a table takes at most {MOST_ROWS} rows"));
        }
        rows.push(Row { line, cells });
    }
    if rows.is_empty() { Err(input!("the table has no rows")) } else { Ok(rows) }
}

/// What makes a spreadsheet take a cell for a formula, and the mark that prevents it.
const GUARDED: [char; 5] = ['=', '+', '-', '@', '\''];

/// Text for a cell, such that a spreadsheet shows it and does not run it.
pub fn guard(text: &str) -> String {
    if text.trim_start().starts_with(GUARDED) { format!("'{text}") } else { text.to_owned() }
}

fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| text.trim_start().starts_with(GUARDED)).unwrap_or(cell)
}
