//! Text with commas, semicolons, tabs or bars between its cells.

use encoding_rs::Encoding;

use super::header::{self, MOST_TITLE_LINES};
use super::layout::{Column, Layout, Role};
use super::sheet::{Header, MOST_ROWS, Row, Sheet};
use crate::error::Result;
use crate::text;

/// The semicolon comes first, so that a lone column with decimal commas is not split.
const DELIMITERS: &[u8] = b";\t,|";
/// So much of a file is searched for the study's words, and so much may one header take.
const HEAD: usize = 1 << 16;

pub fn read(bytes: &[u8], place: &str, columns: &[Column], layout: &Layout) -> Result<Sheet> {
    let encoding = best_encoding(bytes, columns, layout);
    let text = text::decode(bytes, encoding)?;
    let (header, (delimiter, end)) = header::find(first_lines(&text), columns, layout)?;
    let rows =
        read_rows(&text, if layout.columns.is_some() { 0 } else { end }, delimiter, &header)?;
    if layout.encoding.is_none() {
        text::note_guess(place, encoding);
    }
    Ok(Sheet { place: place.to_owned(), header, rows })
}

/// The one in which most of the study's names, units and categories are found.
fn best_encoding(bytes: &[u8], columns: &[Column], layout: &Layout) -> &'static Encoding {
    let words = columns.iter().flat_map(|column| {
        let categories = if let Role::Category(all) = column.role { all } else { &[] };
        [column.name].into_iter().chain(column.unit).chain(categories.iter().map(String::as_str))
    });
    // A wrong encoding can show plain letters by chance, so those are no evidence.
    let words: Vec<String> = words.filter(|word| !word.is_ascii()).map(text::fold).collect();
    let possible = text::encoding::possible(bytes, layout.encoding);
    let missing = |encoding: &&'static Encoding| {
        let head = text::fold(&encoding.decode(&bytes[..bytes.len().min(HEAD)]).0);
        words.iter().filter(|word| !head.contains(*word)).count()
    };
    match words.is_empty() || possible.len() == 1 {
        true => possible[0],
        false => possible.into_iter().min_by_key(missing).unwrap_or(encoding_rs::UTF_8),
    }
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// Each of the first lines split at each delimiter, and where it ends. A name in quotes may go on into
/// the next line.
fn first_lines(text: &str) -> impl Iterator<Item = (Row, (u8, usize))> {
    let starts = text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((line, *end - line.len()))
    });
    let starts = starts.enumerate().filter(|(_, (line, _))| !line.trim().is_empty());
    starts.take(MOST_TITLE_LINES).flat_map(move |(index, (own, start))| {
        let window = &text[start..text.floor_char_boundary(start + own.len() + HEAD)];
        DELIMITERS.iter().filter_map(move |&delimiter| {
            let mut reader = reader(window, delimiter);
            let cells = reader.records().next()?.ok()?;
            let end = start + reader.position().byte() as usize;
            Some((Row { line: index + 1, cells, ..Row::default() }, (delimiter, end)))
        })
    })
}

fn read_rows(text: &str, first: usize, delimiter: u8, header: &Header) -> Result<Vec<Row>> {
    let body = &text[first..];
    let (mut rows, mut line, mut counted) = (Vec::new(), text::line_at(text, first), 0);
    let needed = header.positions.iter().flatten().max().map_or(0, |last| last + 1);
    for cells in reader(body, delimiter).into_records() {
        let cells = cells.map_err(|error| input!("{error}"))?;
        // The reader's position is before the blank lines that it skips.
        let start = cells.position().map_or(0, |position| position.byte() as usize);
        let start = body.len() - body[start..].trim_start_matches('\n').len();
        line += text::line_at(&body[counted..], start - counted) - 1;
        counted = start;
        let Some(filled) = (0..cells.len()).rfind(|&at| !cells[at].trim().is_empty()) else {
            continue;
        };
        if filled >= header.cells.len() || cells.len() < needed {
            let (found, expected) = (text::counted(cells.len(), "cell"), header.cells.len());
            let advice = match cells.len() < needed {
                true => "look for a stray quote, and keep the separators of empty cells",
                false => "look for a stray quote, or a decimal comma outside quotes",
            };
            return Err(input!(
                "row {line} has {found}, but there are {expected} columns; {advice}"
            ));
        }
        if cells != header.cells {
            rows.push(Row { line, cells, ..Row::default() });
        }
        // Enough to know that there are too many, with those of units and totals taken off.
        if rows.len() > 2 * MOST_ROWS {
            break;
        }
    }
    Ok(rows)
}
