//! The hidden rows of an .xlsx, which calamine does not give.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Cursor};
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

/// Those of each sheet, in the workbook's order. What cannot be followed has none: it costs only a warning.
pub fn hidden(bytes: &[u8]) -> Vec<Vec<Range<usize>>> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return Vec::new() };
    let (mut sheets, mut targets) = (Vec::new(), HashMap::new());
    if let Ok(part) = archive.by_name("xl/workbook.xml") {
        each(BufReader::new(part), "sheet", |tag| sheets.push(attribute(tag, "id")));
    }
    if let Ok(part) = archive.by_name("xl/_rels/workbook.xml.rels") {
        each(BufReader::new(part), "Relationship", |tag| {
            targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")))
        });
    }
    let rows = |id: &Option<String>| {
        let target = targets.remove(id.as_ref()?)?;
        let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
        Some(hidden_in(BufReader::new(archive.by_name(&path).ok()?)))
    };
    sheets.iter().map(rows).map(Option::unwrap_or_default).collect()
}

pub fn hidden_in(sheet: impl BufRead) -> Vec<Range<usize>> {
    let (mut hidden, mut line) = (Vec::new(), 0usize);
    each(sheet, "row", |tag| {
        line =
            attribute(tag, "r").and_then(|own| own.parse().ok()).unwrap_or(line.saturating_add(1));
        if attribute(tag, "hidden").is_some_and(|word| word == "1" || word == "true") {
            hidden.push(line.saturating_sub(1)..line);
        }
    });
    hidden
}

fn each(part: impl BufRead, name: &str, mut take: impl FnMut(&BytesStart)) {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(part), Vec::new());
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) if tag.local_name().as_ref() == name => {
                take(&tag)
            }
            Ok(Event::Eof) | Err(_) => return,
            _ => {}
        }
        buffer.clear();
    }
}

/// Under any prefix.
fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let own = tag.attributes().flatten().find(|own| own.key.local_name().as_ref() == name)?;
    Some(own.value.into_owned())
}
