//! Walking an inner file of a workbook for what calamine does not give.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

/// Tags are named without their prefixes.
pub enum Piece<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Text(&'a str),
    Close(&'a str),
}

/// Up to the end or the first damage, which is calamine's to report.
pub fn walk(part: impl BufRead, mut take: impl FnMut(Piece)) {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(part), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) => take(Piece::Open(tag.local_name().as_ref(), &tag)),
            Ok(Event::Text(text)) => take(Piece::Text(&text)),
            Ok(Event::GeneralRef(name)) => take(Piece::Text(entity(&name))),
            Ok(Event::End(tag)) => take(Piece::Close(tag.local_name().as_ref())),
            Ok(Event::Eof) | Err(_) => return,
            _ => {}
        }
        buffer.clear();
    }
}

/// Of one that is given by number, only its place is kept.
pub fn entity(name: &str) -> &'static str {
    quick_xml::escape::resolve_xml_entity(name).unwrap_or("\u{fffd}")
}

/// Under any prefix.
pub fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let own = tag.attributes().flatten().find(|own| own.key.local_name().as_ref() == name)?;
    Some(own.value.into_owned())
}
