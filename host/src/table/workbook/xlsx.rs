//! Excel's workbooks since 2007.

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, Xlsx};

use super::cells::{Book, Page, damaged, unworked, written};
use super::shown::Shown;
use crate::error::Result;

type File<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn pages(bytes: &[u8]) -> Result<Vec<Page>> {
    let (mut file, mut book) = (File::new(Cursor::new(bytes)).map_err(damaged)?, Book::default());
    let hidden = super::xlsx_rows::hidden(bytes).into_iter().chain(std::iter::repeat(Vec::new()));
    let sheets = file.sheets_metadata().to_vec().into_iter().zip(hidden);
    for (sheet, hidden) in sheets.filter(|(sheet, _)| sheet.typ == SheetType::WorkSheet) {
        book.begin(&sheet, hidden);
        let valueless = valueless(&mut file, &sheet.name)?;
        let mut cells = file.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let shown =
            |style: &calamine::Style| Shown::of_code(&style.number_format.as_ref()?.format_code);
        let formats: Vec<Option<Shown>> = cells.styles().iter().map(shown).collect();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let text = match valueless.contains(&cell.get_position()) {
                true => unworked(),
                false => written(
                    &Data::from(cell.get_value().clone()),
                    formats.get(style).and_then(Option::as_ref),
                ),
            };
            book.put(cell.get_position(), text)?;
        }
    }
    Ok(book.pages)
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
