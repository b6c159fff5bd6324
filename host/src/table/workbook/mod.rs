//! Workbooks: which kind one is, and which of its sheets is the table.

mod cells;
mod look;
mod ods;
mod ods_styles;
mod ods_text;
mod shown;
mod unseen;
mod xls;
mod xls_records;
mod xls_texts;
mod xlsx;
mod xlsx_marks;
mod xml;

use std::io::{Cursor, Read};

use cells::{Page, damaged, too_large};
use zip::ZipArchive;

use super::header::{self, MOST_TITLE_LINES};
use super::layout::{Column, Layout};
use super::sheet::{Header, Row, Sheet};
use super::warn_of_rows;
use crate::error::Result;
use crate::text::{self, MOST_MEBIBYTES};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND: &[u8] = b"\xd0\xcf\x11\xe0";

/// By its content, since programs save text as `.xls`, and workbooks as anything.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND)
}

pub fn read(bytes: &[u8], place: &str, columns: &[Column], layout: &Layout) -> Result<Sheet> {
    let mut pages = pages(bytes)?;
    let names: Vec<&str> = pages.iter().map(|page| page.name.as_str()).collect();
    let find = |wanted: &String| {
        let numbered = wanted.parse::<usize>().ok().filter(|at| (1..=names.len()).contains(at));
        text::find_name(&names, wanted).or(numbered.map(|at| at - 1))
    };
    let chosen = match (&layout.sheet, layout.usual_sheet.as_ref().and_then(find)) {
        (Some(wanted), _) => find(wanted)
            .ok_or_else(|| input!("there is no sheet `{wanted}`; it has {}", listed(&names)))?,
        (None, Some(usual)) => usual,
        (None, None) => likeliest(&pages, columns, layout)?,
    };
    let Page { name, mut rows, unseen, struck, .. } = pages.swap_remove(chosen);
    unseen.mark_covered(&mut rows)?;
    let name = format!("sheet `{}`", name.escape_debug());
    let (header, at) = locate(&rows, columns, layout).map_err(|error| error.at(&name))?;
    rows.drain(..if layout.columns.is_some() { 0 } else { at + 1 });
    // A remark beside the table makes no row of it.
    let is_filled =
        |row: &Row| header.positions.iter().flatten().any(|&at| !row.cell(at).is_empty());
    rows.retain(|row| is_filled(row) && row.cells != header.cells);
    let place = format!("{place}: {name}");
    // A filter may be a way of looking at a table, and a stroke a way of ticking a row off.
    let lines = rows.iter().map(|row| row.line);
    warn_of_rows(
        &place,
        lines.clone().filter(|&line| unseen.hides(line)),
        "is hidden or filtered out",
    );
    let is_struck =
        |&line: &usize| header.positions.iter().flatten().any(|&at| struck.contains(&(line, at)));
    warn_of_rows(&place, lines.filter(is_struck), "has a cell that is struck through");
    Ok(Sheet { place, header, rows })
}

fn locate(rows: &[Row], columns: &[Column], layout: &Layout) -> Result<(Header, usize)> {
    header::find(rows.iter().take(MOST_TITLE_LINES).cloned().zip(0..), columns, layout)
}

/// The one sheet that has the columns and some rows; failing that, the one to complain of.
fn likeliest(pages: &[Page], columns: &[Column], layout: &Layout) -> Result<usize> {
    let rank = |page: &Page| {
        let first = page.rows.iter().take(MOST_TITLE_LINES);
        let named = first.map(|row| header::named(columns, row)).max();
        let has_rows = |(_, at)| layout.columns.is_some() || page.rows.len() > at + 1;
        (locate(&page.rows, columns, layout).is_ok_and(has_rows), named, page.is_visible)
    };
    let ranks: Vec<_> = pages.iter().map(rank).collect();
    let best = ranks.iter().max().ok_or_else(|| input!("the workbook has no sheet"))?;
    let tied: Vec<usize> = (0..pages.len()).filter(|&at| ranks[at] == *best).collect();
    if best.0 && tied.len() > 1 {
        let names: Vec<&str> = tied.iter().map(|&at| pages[at].name.as_str()).collect();
        return Err(input!(
            "the sheets {} all have the columns; choose one with `sheet` under [table], or --sheet",
            listed(&names)
        ));
    }
    Ok(tied[0])
}

fn listed(names: &[&str]) -> String {
    text::join(names.iter().take(40).map(|name| format!("`{}`", name.escape_debug())), ", ")
}

fn pages(bytes: &[u8]) -> Result<Vec<Page>> {
    if bytes.starts_with(COMPOUND) {
        return xls::pages(bytes);
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    // An archive may lie about its sizes, so each part is unpacked to be measured.
    let mut room = (MOST_MEBIBYTES << 20) as u64;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(room + 1);
        let size = std::io::copy(&mut part, &mut std::io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    let styles = archive.by_name("styles.xml").map(ods::styles).unwrap_or_default();
    match archive.by_name("content.xml") {
        Ok(content) => ods::pages(bytes, content, styles),
        Err(_) => xlsx::pages(bytes),
    }
}

/// Walks these bytes as if they were each kind's inner file. For fuzzing, which no checksum would let by.
pub fn read_formats(bytes: &[u8]) {
    xls::Formats::of(bytes).styles_of_cells(bytes);
    xls::hidden_rows(bytes);
    xlsx_marks::marks_in(bytes, &xlsx_marks::shared_runs(bytes));
    let _ = ods::survey(bytes, ods::styles(bytes));
    for value in [-1.0, 0.0, 1.0] {
        shown::Dress::of_code(&String::from_utf8_lossy(bytes), value).meaning(value);
    }
}
