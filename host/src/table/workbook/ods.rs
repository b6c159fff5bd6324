//! OpenDocument's workbooks. calamine gives their values but not how they are shown, and it spells out
//! every repeated cell, so the content is walked first for both.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::ops::Range;
use std::rc::Rc;

use calamine::{Dimensions, Ods, Reader};
use quick_xml::events::{BytesStart, Event};

use super::cells::{Book, MOST_CELLS, Page, damaged, too_large, written};
use super::look::Look;
use super::ods_styles::{Style, Styles};
use super::ods_text::Text;
use super::unseen::Unseen;
use super::xml::{self, Piece};
use crate::error::Result;
use crate::text::MOST_MEBIBYTES;

pub fn pages(bytes: &[u8], content: impl Read, styles: Styles) -> Result<Vec<Page>> {
    let surveys = survey(BufReader::new(content), styles)?;
    let (mut file, mut book) = (Ods::new(Cursor::new(bytes)).map_err(damaged)?, Book::default());
    for (sheet, Survey { looks, unseen }) in file.sheets_metadata().to_vec().iter().zip(surveys) {
        book.begin(sheet, unseen);
        let range = file.worksheet_range(&sheet.name).map_err(damaged)?;
        let plain = Look::default();
        book.take(&range, |(row, column), data| {
            let own = looks.get(&(row as usize, column as usize));
            written(data, own.map_or(&plain, |own| own))
        })?;
    }
    Ok(book.pages)
}

/// Those that are kept beside the content.
pub fn styles(part: impl Read) -> Styles {
    let mut styles = Styles::default();
    xml::walk(BufReader::new(part), |piece| {
        if let Piece::Open(name, tag) = piece {
            styles.take(name, tag);
        }
    });
    styles
}

#[derive(Default)]
pub struct Survey {
    /// Of the cells that are not plain.
    looks: HashMap<(usize, usize), Rc<Look>>,
    unseen: Unseen,
}

/// One for each sheet.
pub fn survey(content: impl BufRead, styles: Styles) -> Result<Vec<Survey>> {
    let (mut reader, mut buffer, mut walk) =
        (quick_xml::Reader::from_reader(content), Vec::new(), Walk { styles, ..Walk::default() });
    reader.config_mut().expand_empty_elements = true;
    loop {
        let position = reader.buffer_position() as usize;
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => walk.open(&tag, position),
            Event::Text(text) => walk.text.push(&text),
            Event::GeneralRef(name) => walk.text.push(xml::entity(&name)),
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
    text: Text,
    styles: Styles,
    /// For a cell with no style of its own: its row's, or else that of the columns up to some end.
    row_style: Option<Style>,
    column_styles: Vec<(usize, Option<Style>)>,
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
                (self.rows, self.reach, self.column_styles) = (0..0, (0, 0), Vec::new());
            }
            "table:table-column" => {
                let end = self.column_styles.last().map_or(0, |last| last.0);
                let end = after(&(0..end), "table:number-columns-repeated").end;
                let style = self.styles.named(attribute("table:default-cell-style-name"));
                self.column_styles.push((end, style));
            }
            "table:table-row" => {
                (self.rows, self.columns) = (after(&self.rows, "table:number-rows-repeated"), 0..0);
                self.row_style = self.styles.named(attribute("table:default-cell-style-name"));
                if attribute("table:visibility").is_some_and(|word| word != "visible")
                    && let Some(sheet) = self.sheets.last_mut()
                {
                    sheet.unseen.rows.push(self.rows.clone());
                }
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.columns = after(&self.columns, "table:number-columns-repeated");
                self.note_merge(
                    after(&(0..self.rows.start), "table:number-rows-spanned"),
                    after(&(0..self.columns.start), "table:number-columns-spanned"),
                );
                let filling =
                    ["office:value-type", "office:value", "office:string-value", "table:formula"];
                (self.kind, self.start) = (filling.into_iter().find_map(attribute), position);
                let at = self.column_styles.partition_point(|own| own.0 <= self.columns.start);
                let usual = self.row_style.or(self.column_styles.get(at).and_then(|own| own.1));
                let style = self.styles.named(attribute("table:style-name")).or(usual);
                self.text = Text::in_style(style.unwrap_or_default());
            }
            "text:p" => self.text.begin_anew(),
            "text:span" => {
                let style = self.styles.named(attribute("text:style-name")).unwrap_or_default();
                self.text.open_span(style);
            }
            _ => self.styles.take(tag.local_name().as_ref(), tag),
        }
    }

    fn note_merge(&mut self, down: Range<usize>, across: Range<usize>) {
        let Some(sheet) = self.sheets.last_mut() else { return };
        if down.len() > 1 || across.len() > 1 {
            let start = (down.start as u32, across.start as u32);
            let end = (down.end.saturating_sub(1) as u32, across.end.saturating_sub(1) as u32);
            sheet.unseen.merges.push(Dimensions { start, end });
        }
    }

    fn close(&mut self, tag: &str, position: usize) -> Result<()> {
        if tag == "text:span" {
            self.text.close_span();
        } else if tag == "office:annotation" {
            self.text.begin_anew();
        }
        let Some(kind) = self.kind.take_if(|_| tag.ends_with("table-cell")) else { return Ok(()) };
        self.reach = (self.rows.end, self.reach.1.max(self.columns.end));
        let repeats = self.rows.len().saturating_mul(self.columns.len()).saturating_sub(1);
        self.repeated = self.repeated.saturating_add(repeats.saturating_mul(position - self.start));
        let area = self.reach.0.max(1).saturating_mul(self.reach.1.max(1));
        if area.saturating_add(self.earlier) > MOST_CELLS || self.repeated > MOST_MEBIBYTES << 20 {
            return Err(too_large());
        }
        let look = std::mem::take(&mut self.text).look(&kind).map(Rc::new);
        if let Some((sheet, look)) = self.sheets.last_mut().zip(look) {
            for row in self.rows.clone() {
                let cell = |column| ((row, column), look.clone());
                sheet.looks.extend(self.columns.clone().map(cell));
            }
        }
        Ok(())
    }
}
