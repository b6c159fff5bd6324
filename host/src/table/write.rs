//! Tables for spreadsheets to open, in which text stays text.

use paretino_firmware::wire::Number;
use rust_xlsxwriter::{Format, Workbook, XlsxError};

use crate::error::Result;
use crate::text;

/// What makes a spreadsheet take a cell for a formula, and the mark that prevents it.
const GUARDED: [char; 5] = ['=', '+', '-', '@', '\''];

pub enum Cell {
    Empty,
    Number(f64),
    Text(String),
}

/// A header, and the rows under it.
pub struct Grid(pub Vec<Vec<Cell>>);

impl Grid {
    pub fn csv(&self) -> String {
        let written = |cell: &Cell| match cell {
            Cell::Empty => String::new(),
            Cell::Number(number) => Number(*number).to_string(),
            Cell::Text(text) => quote(guard(text)),
        };
        self.0.iter().map(|row| text::join(row.iter().map(written), ",") + "\n").collect()
    }

    pub fn xlsx(&self) -> Result<Vec<u8>> {
        let write = || -> std::result::Result<Vec<u8>, XlsxError> {
            let mut book = Workbook::new();
            let sheet = book.add_worksheet().set_name("probes")?;
            sheet.set_row_format(0, &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
            for (row, cells) in (0..).zip(&self.0) {
                for (column, cell) in (0..).zip(cells) {
                    match cell {
                        Cell::Empty => continue,
                        Cell::Number(number) => sheet.write_number(row, column, *number)?,
                        Cell::Text(text) => sheet.write_string(row, column, text)?,
                    };
                }
            }
            sheet.autofit();
            book.save_to_buffer()
        };
        write().map_err(|error| failed!("cannot make the workbook: {error}"))
    }
}

/// Text for a cell, such that a spreadsheet shows it and does not run it.
fn guard(text: &str) -> String {
    if text.trim_start().starts_with(GUARDED) { format!("'{text}") } else { text.to_owned() }
}

pub fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| text.trim_start().starts_with(GUARDED)).unwrap_or(cell)
}

/// Quotes more than CSV demands: a spreadsheet set to semicolons would split a cell at one, and
/// take the rest for a formula.
fn quote(cell: String) -> String {
    if cell.contains(['"', ',', ';', '|']) || cell.trim() != cell {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell
    }
}
