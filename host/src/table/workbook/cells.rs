//! A workbook's cells as rows of text, within the limit on size.

use std::collections::HashSet;

use calamine::{Data, DataType, Range, SheetVisible};
use paretino_firmware::wire::Number;

use super::look::Look;
use super::shown::Shown;
use super::unseen::Unseen;
use crate::error::{Error, Result};
use crate::table::number;
use crate::table::sheet::{Row, Stored};
use crate::text::MOST_MEBIBYTES;

/// What a cell counts for beside its text, even an empty one between two others.
pub const CELL_BYTES: usize = 16;
pub const MOST_CELLS: usize = (MOST_MEBIBYTES << 20) / CELL_BYTES;

pub struct Page {
    pub name: String,
    pub is_visible: bool,
    pub rows: Vec<Row>,
    pub unseen: Unseen,
    /// The cells that are struck through: their row from 1, and their column from 0.
    pub struck: HashSet<(usize, usize)>,
}

pub struct Cell {
    text: String,
    stored: Stored,
    is_struck: bool,
}

/// A long text can be stored once and used a million times, so the cells are counted too.
#[derive(Default)]
pub struct Book {
    pub pages: Vec<Page>,
    bytes: usize,
}

impl Book {
    pub fn begin(&mut self, sheet: &calamine::Sheet, unseen: Unseen) {
        let is_visible = sheet.visible == SheetVisible::Visible;
        let (name, rows, struck) = (sheet.name.clone(), Vec::new(), HashSet::new());
        self.pages.push(Page { name, is_visible, rows, unseen, struck });
    }

    pub fn take(
        &mut self,
        range: &Range<Data>,
        write: impl Fn((u32, u32), &Data) -> Cell,
    ) -> Result<()> {
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().try_for_each(|(row, column, data)| {
            let at = (top + row as u32, left + column as u32);
            self.put(at, write(at, data))
        })
    }

    /// Cells come row by row, from the left.
    pub fn put(
        &mut self,
        (row, column): (u32, u32),
        Cell { text, stored, is_struck }: Cell,
    ) -> Result<()> {
        let Some(Page { name, rows, struck, .. }) =
            self.pages.last_mut().filter(|_| !text.trim().is_empty())
        else {
            return Ok(());
        };
        let (line, column) = (row as usize + 1, column as usize);
        if rows.last().is_none_or(|last| last.line < line) {
            rows.push(Row { line, ..Row::default() });
        }
        let row = rows.last_mut().filter(|row| row.line == line && row.cells.len() <= column);
        let row =
            row.ok_or_else(|| input!("sheet `{name}`: the cells of row {line} are out of order"))?;
        self.bytes += text.len() + CELL_BYTES * (column + 1 - row.cells.len());
        if self.bytes > MOST_MEBIBYTES << 20 {
            return Err(too_large());
        }
        (row.cells.len()..column).for_each(|_| row.cells.push_field(""));
        row.cells.push_field(&text);
        row.stored.resize(column, Stored::Text);
        row.stored.push(stored);
        struck.extend(is_struck.then_some((line, column)));
        Ok(())
    }
}

pub fn written(data: &Data, look: &Look) -> Cell {
    let (text, mut stored) = spelt(data, look.dress.meaning(value_of(data)));
    if look.splits_number(&text) {
        stored = Stored::Mixed;
    }
    Cell { is_struck: look.is_struck(&text), text, stored }
}

/// What a format goes by.
pub fn value_of(data: &Data) -> f64 {
    data.as_f64().unwrap_or_default()
}

fn spelt(data: &Data, shown: Option<Shown>) -> (String, Stored) {
    let number = match data {
        Data::Int(number) => Number(*number as f64).to_string(),
        Data::Float(number) => Number(*number).to_string(),
        Data::Bool(truth) => return (truth.to_string().to_uppercase(), Stored::Text),
        // Never its count of days, which would pass for a reading.
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let date = format!("{year}-{month:02}-{day:02}");
            let time = format!("{hour:02}:{minute:02}:{second:02}");
            let text = match moment.as_f64() {
                ..1.0 => time,
                days if days.fract() == 0.0 => date,
                _ => format!("{date} {time}"),
            };
            return (text, Stored::Text);
        }
        other => return (other.to_string(), Stored::Text),
    };
    match shown {
        None => (number, Stored::Number),
        Some(Shown::Percent) => (number::shifted(&number, 2) + "%", Stored::Share),
        Some(Shown::Unit(unit)) => (format!("{number} {unit}"), Stored::Number),
        Some(Shown::Otherwise(how)) => (number, Stored::Disguised(how)),
    }
}

pub fn unworked() -> Cell {
    Cell { text: "=".to_owned(), stored: Stored::Unworked, is_struck: false }
}

pub fn too_large() -> Error {
    input!(
        "once unpacked, the workbook is larger than {MOST_MEBIBYTES} MiB; save the table's sheet \
         alone, or as CSV"
    )
}

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    input!("this is no .xlsx, .xls or .ods that can be read, or it has a password: {cause}")
}
