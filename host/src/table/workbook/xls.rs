//! Excel's workbooks until 2003. calamine gives their values but not their formats, so those are
//! taken from the records.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::{Data, DataType, Reader, Xls, XlsError, XlsOptions};

use super::cells::{Book, Cell, MOST_CELLS, Page, damaged, too_large, unworked, value_of, written};
use super::look::{Font, Look, Runs, letters};
use super::shown::Dress;
use super::unseen::Unseen;
use super::xls_records::{long_word, records, word};
use super::xls_texts::{Changes, own_changes, shared_changes};
use crate::error::Result;

const WRITER: u16 = 0x005c;
const SHEET: u16 = 0x0085;
const FORMAT: u16 = 0x041e;
const FONT: u16 = 0x0031;
const STYLE: u16 = 0x00e0;
const ROW: u16 = 0x0208;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027e;
const SHORT_NUMBERS: u16 = 0x00bd;
const TEXT: u16 = 0x0204;
const RICH_TEXT: u16 = 0x00d6;
const SHARED_TEXT: u16 = 0x00fd;
const FORMULA: u16 = 0x0006;
const EXCEL_97: u16 = 0x0600;
/// Among a row's flags.
const HIDDEN: u16 = 0x20;
/// Among a font's.
const STRUCK: u16 = 0x08;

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
        let merges = file.merge_cells_by_sheet_name(&sheet.name).unwrap_or_default();
        book.begin(sheet, Unseen { rows: hidden_rows(own), merges });
        let styles = formats.styles_of_cells(own);
        let range = file.worksheet_range(&sheet.name).map_err(damaged)?;
        let formulas = file.worksheet_formula(&sheet.name).map_err(damaged)?;
        book.take(&range, |at, data| {
            // For a formula that gives text, such as "", in a cell with a number's format, it stores 0.
            let has_text = || formulas.get_value(at).is_some_and(|formula| formula.contains('"'));
            match formats.is_by_libre_office && data.as_f64() == Some(0.0) && has_text() {
                true => unworked(),
                false => formats.written(data, styles.get(&at).unwrap_or(&(0, Vec::new()))),
            }
        })?;
    }
    Ok(book.pages)
}

/// What the part before the sheets says.
pub struct Formats {
    /// Where each sheet begins.
    sheets: Vec<usize>,
    codes: HashMap<u16, String>,
    fonts: Vec<Font>,
    /// The numbers of each style's font and code.
    styles: Vec<(u16, u16)>,
    changes: HashMap<u32, Changes>,
    is_recent: bool,
    is_by_libre_office: bool,
}

impl Formats {
    pub fn of(stream: &[u8]) -> Self {
        let built_in = [9, 10].map(|number| (number, "0%".to_owned()));
        let is_recent = records(stream).next().is_some_and(|(_, data)| word(data, 0) == EXCEL_97);
        let mut formats = Self {
            sheets: Vec::new(),
            codes: built_in.into(),
            fonts: Vec::new(),
            styles: Vec::new(),
            changes: shared_changes(stream),
            is_recent,
            is_by_libre_office: false,
        };
        for (kind, data) in records(stream) {
            match kind {
                SHEET => formats.sheets.push(long_word(data, 0) as usize),
                WRITER => formats.is_by_libre_office = data.get(3..8) == Some(b"Calc "),
                FONT => formats.fonts.push(Font {
                    is_struck: word(data, 2) & STRUCK != 0,
                    is_shifted: word(data, 8) != 0,
                }),
                STYLE => formats.styles.push((word(data, 0), word(data, 2))),
                FORMAT => {
                    let letters = data.get(if is_recent { 5 } else { 3 }..).unwrap_or_default();
                    let code = match is_recent && word(data, 4) & 1 == 1 {
                        true => encoding_rs::UTF_16LE.decode_without_bom_handling(letters).0,
                        false => encoding_rs::mem::decode_latin1(letters),
                    };
                    formats.codes.insert(word(data, 0), code.into_owned());
                }
                _ => {}
            }
        }
        formats
    }

    /// No font has the number 4.
    fn font(&self, number: u16) -> Font {
        let at = usize::from(number) - usize::from(number > 4);
        self.fonts.get(at).copied().unwrap_or_default()
    }

    fn written(&self, data: &Data, (style, changes): &(u16, Changes)) -> Cell {
        let (font, code) = self.styles.get(usize::from(*style)).copied().unwrap_or_default();
        let run = |&(from, font): &(u16, u16)| {
            let before = data.get_string().unwrap_or_default().chars().take(from.into());
            (letters(&String::from_iter(before)).count(), self.font(font))
        };
        let runs: Runs = changes.iter().map(run).collect();
        let dress = Dress::of_code(self.codes.get(&code).map_or("", |code| code), value_of(data));
        written(data, &Look { dress, font: self.font(font), runs: runs.into() })
    }

    pub fn styles_of_cells(&self, sheet: &[u8]) -> HashMap<(u32, u32), (u16, Changes)> {
        let mut styles = HashMap::new();
        for (kind, data) in records(sheet) {
            let count = match kind {
                NUMBER | SHORT_NUMBER | FORMULA | TEXT | RICH_TEXT | SHARED_TEXT => 1,
                SHORT_NUMBERS => data.len().saturating_sub(6) / 6,
                _ => 0,
            };
            let (row, first) = (u32::from(word(data, 0)), u32::from(word(data, 2)));
            let changes = match kind {
                SHARED_TEXT => self.changes.get(&long_word(data, 6)).cloned().unwrap_or_default(),
                RICH_TEXT if self.is_recent => own_changes(data.get(6..).unwrap_or_default()),
                _ => Changes::new(),
            };
            let cell =
                |at: usize| ((row, first + at as u32), (word(data, 4 + 6 * at), changes.clone()));
            styles.extend((0..count).map(cell));
        }
        styles
    }
}

pub fn hidden_rows(sheet: &[u8]) -> Vec<std::ops::Range<usize>> {
    let hidden = records(sheet).filter(|(kind, data)| *kind == ROW && word(data, 12) & HIDDEN != 0);
    hidden.map(|(_, data)| usize::from(word(data, 0))).map(|row| row..row + 1).collect()
}
