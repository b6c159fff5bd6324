//! Excel's workbooks since 2007.

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, Xlsx};

use super::cells::{Book, Page, damaged, unworked, value_of, written};
use super::look::{Font, Look};
use super::shown::Dress;
use super::unseen::Unseen;
use super::xlsx_marks::{Marks, marks};
use crate::error::Result;

type File<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn pages(bytes: &[u8]) -> Result<Vec<Page>> {
    let (mut file, mut book) = (File::new(Cursor::new(bytes)).map_err(damaged)?, Book::default());
    let marks = marks(bytes).into_iter().chain(std::iter::repeat_with(Marks::default));
    let sheets = file.sheets_metadata().to_vec().into_iter().zip(marks);
    for (sheet, marks) in sheets.filter(|(sheet, _)| sheet.typ == SheetType::WorkSheet) {
        let merges = marks.has_merges.then(|| file.merge_cells_by_sheet_name(&sheet.name));
        let merges = merges.transpose().map_err(damaged)?.unwrap_or_default();
        book.begin(&sheet, Unseen { rows: marks.hidden, merges });
        let valueless = valueless(&mut file, &sheet.name)?;
        let mut cells = file.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let styles: Vec<(String, Font)> = cells.styles().iter().map(code_and_font).collect();
        let (plain, no_runs, mut count) = (Default::default(), Default::default(), 0);
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let ((code, font), data) =
                (styles.get(style).unwrap_or(&plain), Data::from(cell.get_value().clone()));
            let runs = marks.runs.get(&count).unwrap_or(&no_runs).clone();
            let look = Look { dress: Dress::of_code(code, value_of(&data)), font: *font, runs };
            let at = cell.get_position();
            book.put(at, if valueless.contains(&at) { unworked() } else { written(&data, &look) })?;
            count += 1;
        }
    }
    Ok(book.pages)
}

fn code_and_font(style: &calamine::Style) -> (String, Font) {
    let code = style.number_format.as_ref().map(|format| format.format_code.clone());
    let is_struck = style.font.as_ref().is_some_and(|font| font.has_strikethrough());
    (code.unwrap_or_default(), Font { is_struck, is_shifted: false })
}

/// The formulas that a script wrote with no value. They must not pass for empty cells.
fn valueless(file: &mut File, sheet: &str) -> Result<HashSet<(u32, u32)>> {
    let (mut cells, mut places) =
        (file.worksheet_cells_reader(sheet).map_err(damaged)?, HashSet::new());
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            places.insert(cell.pos);
        }
    }
    Ok(places)
}
