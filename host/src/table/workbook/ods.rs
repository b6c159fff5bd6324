//! OpenDocument's workbooks. calamine gives their values but not how they are shown, and it spells out
//! every repeated cell, so the content is walked first for both.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::ops::Range;

use calamine::{Ods, Reader};
use quick_xml::events::{BytesStart, Event};

use super::cells::{Book, MOST_CELLS, Page, damaged, too_large, written};
use super::shown::Shown;
use crate::error::Result;
use crate::table::unit;
use crate::text::MOST_MEBIBYTES;

pub fn pages(bytes: &[u8], content: impl Read) -> Result<Vec<Page>> {
    let surveys = survey(BufReader::new(content))?;
    let (mut file, mut book) = (Ods::new(Cursor::new(bytes)).map_err(damaged)?, Book::default());
    for (sheet, Survey { shown, hidden }) in file.sheets_metadata().to_vec().iter().zip(surveys) {
        book.begin(sheet, hidden);
        let range = file.worksheet_range(&sheet.name).map_err(damaged)?;
        book.take(&range, |(row, column), data| {
            written(data, shown.get(&(row as usize, column as usize)))
        })?;
    }
    Ok(book.pages)
}

#[derive(Default)]
pub struct Survey {
    /// The cells that are not shown as plain numbers.
    shown: HashMap<(usize, usize), Shown>,
    hidden: Vec<Range<usize>>,
}

/// One for each sheet.
pub fn survey(content: impl BufRead) -> Result<Vec<Survey>> {
    let (mut reader, mut buffer, mut walk) =
        (quick_xml::Reader::from_reader(content), Vec::new(), Walk::default());
    reader.config_mut().expand_empty_elements = true;
    loop {
        let position = reader.buffer_position() as usize;
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => walk.open(&tag, position),
            Event::Text(text) => walk.text.push_str(&text),
            Event::End(tag) => walk.close(tag.name().as_ref(), position)?,
            Event::Eof => return Ok(walk.sheets),
            _ => {}
        }
        buffer.clear();
    }
}

#[derive(Default)]
struct Walk {
    sheets: Vec<Survey>,
    /// The rows and the columns that the present cell fills.
    rows: Range<usize>,
    columns: Range<usize>,
    /// Its kind, if it is not empty, where it begins in the file, and its text.
    kind: Option<String>,
    start: usize,
    text: String,
    /// How far the filled cells of this sheet reach, and the area of those before it.
    reach: (usize, usize),
    earlier: usize,
    /// What the repeats add to the file's size.
    repeated: usize,
}

impl Walk {
    fn open(&mut self, tag: &BytesStart, position: usize) {
        let attribute = |name: &str| Some(tag.try_get_attribute(name).ok()??.value.into_owned());
        let after = |last: &Range<usize>, name| {
            let count = attribute(name).and_then(|count| count.parse().ok()).unwrap_or(1);
            last.end..last.end.saturating_add(count)
        };
        match tag.name().as_ref() {
            "table:table" if attribute("table:name").is_some() => {
                self.sheets.push(Survey::default());
                self.earlier += self.reach.0 * self.reach.1;
                (self.rows, self.reach) = (0..0, (0, 0));
            }
            "table:table-row" => {
                (self.rows, self.columns) = (after(&self.rows, "table:number-rows-repeated"), 0..0);
                if attribute("table:visibility").is_some_and(|word| word != "visible")
                    && let Some(sheet) = self.sheets.last_mut()
                {
                    sheet.hidden.push(self.rows.clone());
                }
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.columns = after(&self.columns, "table:number-columns-repeated");
                let filling =
                    ["office:value-type", "office:value", "office:string-value", "table:formula"];
                (self.kind, self.start) = (filling.into_iter().find_map(attribute), position);
                self.text.clear();
            }
            // The last paragraph is the cell's own; a comment comes before it.
            "text:p" => self.text.clear(),
            _ => {}
        }
    }

    fn close(&mut self, tag: &str, position: usize) -> Result<()> {
        let Some(kind) = self.kind.take_if(|_| tag.ends_with("table-cell")) else { return Ok(()) };
        self.reach = (self.rows.end, self.reach.1.max(self.columns.end));
        let repeats = self.rows.len().saturating_mul(self.columns.len()).saturating_sub(1);
        self.repeated = self.repeated.saturating_add(repeats.saturating_mul(position - self.start));
        let area = self.reach.0.max(1).saturating_mul(self.reach.1.max(1));
        if area.saturating_add(self.earlier) > MOST_CELLS || self.repeated > MOST_MEBIBYTES << 20 {
            return Err(too_large());
        }
        let shown = match kind.as_str() {
            "percentage" => Some(Shown::Percent),
            "float" => Shown::of_suffix(&unit::split(&self.text).1),
            _ => None,
        };
        if let Some((sheet, shown)) = self.sheets.last_mut().zip(shown) {
            for row in self.rows.clone() {
                sheet
                    .shown
                    .extend(self.columns.clone().map(|column| ((row, column), shown.clone())));
            }
        }
        Ok(())
    }
}
