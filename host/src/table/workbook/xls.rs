//! Excel's workbooks until 2003. calamine gives their values but not their formats, so those are
//! taken from the records, as MS-XLS 2.4 lays them out.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::{DataType, Reader, Xls, XlsError, XlsOptions};

use super::cells::{Book, MOST_CELLS, Page, damaged, too_large, unworked, written};
use super::shown::Shown;
use crate::error::Result;

const BEGIN: u16 = 0x0809;
const END: u16 = 0x000a;
const WRITER: u16 = 0x005c;
const SHEET: u16 = 0x0085;
const FORMAT: u16 = 0x041e;
const STYLE: u16 = 0x00e0;
const ROW: u16 = 0x0208;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027e;
const SHORT_NUMBERS: u16 = 0x00bd;
const FORMULA: u16 = 0x0006;
const EXCEL_97: u16 = 0x0600;
/// Among a row's flags.
const HIDDEN: u16 = 0x20;

pub fn pages(bytes: &[u8]) -> Result<Vec<Page>> {
    let mut options = XlsOptions::default();
    options.max_cells = MOST_CELLS;
    let mut file =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
            XlsError::CellLimitExceeded { .. } => too_large(),
            other => damaged(other),
        })?;
    let (mut compound, mut stream) =
        (cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?, Vec::new());
    let inner = compound.open_stream("Workbook").or_else(|_| compound.open_stream("Book"));
    inner.and_then(|mut inner| inner.read_to_end(&mut stream)).map_err(damaged)?;
    let (formats, mut book) = (Formats::of(&stream), Book::default());
    for (sheet, start) in file.sheets_metadata().to_vec().iter().zip(&formats.sheets) {
        let own = stream.get(*start..).unwrap_or_default();
        book.begin(sheet, hidden_rows(own));
        let styles = styles_of_cells(own);
        let range = file.worksheet_range(&sheet.name).map_err(damaged)?;
        let formulas = file.worksheet_formula(&sheet.name).map_err(damaged)?;
        book.take(&range, |at, data| {
            // For a formula that gives text, such as "", in a cell with a number's format, it stores 0.
            let has_text = || formulas.get_value(at).is_some_and(|formula| formula.contains('"'));
            match formats.is_by_libre_office && data.as_f64() == Some(0.0) && has_text() {
                true => unworked(),
                false => written(data, styles.get(&at).and_then(|style| formats.shown(*style))),
            }
        })?;
    }
    Ok(book.pages)
}

/// What the part before the sheets says.
pub struct Formats {
    /// Where each sheet begins.
    sheets: Vec<usize>,
    codes: HashMap<u16, Option<Shown>>,
    /// The number of each style's code.
    styles: Vec<u16>,
    is_by_libre_office: bool,
}

impl Formats {
    pub fn of(stream: &[u8]) -> Self {
        let built_in = [9, 10].map(|number| (number, Some(Shown::Percent)));
        let mut formats = Self {
            sheets: Vec::new(),
            codes: built_in.into(),
            styles: Vec::new(),
            is_by_libre_office: false,
        };
        let is_recent = records(stream).next().is_some_and(|(_, data)| word(data, 0) == EXCEL_97);
        for (kind, data) in records(stream) {
            match kind {
                SHEET => formats
                    .sheets
                    .push(usize::from(word(data, 0)) | usize::from(word(data, 2)) << 16),
                WRITER => formats.is_by_libre_office = data.get(3..8) == Some(b"Calc "),
                STYLE => formats.styles.push(word(data, 2)),
                FORMAT => {
                    let letters = data.get(if is_recent { 5 } else { 3 }..).unwrap_or_default();
                    let code = match is_recent && word(data, 4) & 1 == 1 {
                        true => encoding_rs::UTF_16LE.decode_without_bom_handling(letters).0,
                        false => encoding_rs::mem::decode_latin1(letters),
                    };
                    formats.codes.insert(word(data, 0), Shown::of_code(&code));
                }
                _ => {}
            }
        }
        formats
    }

    fn shown(&self, style: u16) -> Option<&Shown> {
        self.codes.get(self.styles.get(usize::from(style))?)?.as_ref()
    }
}

pub fn styles_of_cells(sheet: &[u8]) -> HashMap<(u32, u32), u16> {
    let mut styles = HashMap::new();
    for (kind, data) in records(sheet) {
        let count = match kind {
            NUMBER | SHORT_NUMBER | FORMULA => 1,
            SHORT_NUMBERS => data.len().saturating_sub(6) / 6,
            _ => 0,
        };
        let (row, first) = (u32::from(word(data, 0)), u32::from(word(data, 2)));
        styles.extend((0..count).map(|at| ((row, first + at as u32), word(data, 4 + 6 * at))));
    }
    styles
}

pub fn hidden_rows(sheet: &[u8]) -> Vec<std::ops::Range<usize>> {
    let hidden = records(sheet).filter(|(kind, data)| *kind == ROW && word(data, 12) & HIDDEN != 0);
    hidden.map(|(_, data)| usize::from(word(data, 0))).map(|row| row..row + 1).collect()
}

/// The kind and the content of each record of the part that begins here, without those of its charts.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        loop {
            let (kind, length) = (word(stream, 0), usize::from(word(stream, 2)));
            let data;
            (data, stream) = stream.get(4..)?.split_at_checked(length)?;
            depth += i32::from(kind == BEGIN) - i32::from(kind == END);
            if depth <= 1 {
                return (depth == 1).then_some((kind, data));
            }
        }
    })
}

/// Zero beyond the end.
fn word(data: &[u8], at: usize) -> u16 {
    data.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |pair| u16::from_le_bytes(*pair))
}
