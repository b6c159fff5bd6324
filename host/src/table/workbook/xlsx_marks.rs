//! The hidden rows of an .xlsx and the fonts within its texts, which calamine does not give.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Cursor};
use std::ops::Range;
use std::rc::Rc;

use zip::ZipArchive;

use super::look::{Font, Runs, letters};
use super::xml::{Piece, attribute, walk};

#[derive(Default)]
pub struct Marks {
    pub hidden: Vec<Range<usize>>,
    /// Where there are none, calamine need not read the sheet again for them.
    pub has_merges: bool,
    /// Of the texts that have several fonts, by their cell's number in the sheet's file.
    pub runs: HashMap<usize, Rc<Runs>>,
}

/// Those of each sheet, in the workbook's order. What cannot be followed has none.
pub fn marks(bytes: &[u8]) -> Vec<Marks> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return Vec::new() };
    let (mut sheets, mut targets, mut shared) = (Vec::new(), HashMap::new(), HashMap::new());
    if let Ok(part) = archive.by_name("xl/workbook.xml") {
        walk(BufReader::new(part), |piece| {
            if let Piece::Open("sheet", tag) = piece {
                sheets.push(attribute(tag, "id"));
            }
        });
    }
    if let Ok(part) = archive.by_name("xl/_rels/workbook.xml.rels") {
        walk(BufReader::new(part), |piece| {
            if let Piece::Open("Relationship", tag) = piece {
                targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")));
            }
        });
    }
    if let Ok(part) = archive.by_name("xl/sharedStrings.xml") {
        shared = shared_runs(BufReader::new(part));
    }
    let own = |id: &Option<String>| {
        let target = targets.remove(id.as_ref()?)?;
        let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
        Some(marks_in(BufReader::new(archive.by_name(&path).ok()?), &shared))
    };
    sheets.iter().map(own).map(Option::unwrap_or_default).collect()
}

/// By the text's number.
pub fn shared_runs(texts: impl BufRead) -> HashMap<usize, Rc<Runs>> {
    let (mut all, mut count, mut text) = (HashMap::new(), 0, RichText::default());
    walk(texts, |piece| match piece {
        Piece::Close("si") => {
            all.extend(text.finish().map(|runs| (count, runs)));
            count += 1;
        }
        piece => text.take(&piece),
    });
    all
}

pub fn marks_in(sheet: impl BufRead, shared: &HashMap<usize, Rc<Runs>>) -> Marks {
    let (mut marks, mut text) = (Marks::default(), RichText::default());
    let (mut line, mut count, mut is_shared) = (0usize, 0, false);
    walk(sheet, |piece| match piece {
        Piece::Open("row", tag) => {
            let own = attribute(tag, "r").and_then(|own| own.parse().ok());
            line = own.unwrap_or(line.saturating_add(1));
            if attribute(tag, "hidden").is_some_and(|word| is_true(&word)) {
                marks.hidden.push(line.saturating_sub(1)..line);
            }
        }
        Piece::Open("mergeCell", _) => marks.has_merges = true,
        Piece::Open("c", tag) => {
            is_shared = !shared.is_empty() && attribute(tag, "t").is_some_and(|kind| kind == "s");
        }
        Piece::Text(number) if is_shared => {
            let runs = number.trim().parse().ok().and_then(|number| shared.get(&number));
            marks.runs.extend(runs.map(|runs| (count, runs.clone())));
        }
        Piece::Close("c") => {
            marks.runs.extend(text.finish().map(|runs| (count, runs)));
            (count, is_shared) = (count + 1, false);
        }
        piece => text.take(&piece),
    });
    marks
}

fn is_true(word: &str) -> bool {
    word == "1" || word == "true"
}

/// A text as far as it has been read. Up to the first run with a font, it has its cell's.
#[derive(Default)]
struct RichText {
    runs: Runs,
    letters: usize,
    is_in_text: bool,
}

impl RichText {
    fn take(&mut self, piece: &Piece) {
        match (piece, self.runs.last_mut()) {
            (Piece::Open("t", _), _) => self.is_in_text = true,
            (Piece::Close("t"), _) => self.is_in_text = false,
            (Piece::Text(text), _) if self.is_in_text => self.letters += letters(text).count(),
            (Piece::Open("r", _), _) if self.letters > 0 => self.begin_run(),
            (Piece::Open("rPr", _), _) => self.begin_run(),
            (Piece::Open("strike", tag), Some((_, font))) => {
                font.is_struck = attribute(tag, "val").is_none_or(|word| is_true(&word));
            }
            (Piece::Open("vertAlign", tag), Some((_, font))) => {
                font.is_shifted = attribute(tag, "val").is_some_and(|word| word != "baseline");
            }
            _ => {}
        }
    }

    fn begin_run(&mut self) {
        self.runs.pop_if(|(from, _)| *from == self.letters);
        self.runs.push((self.letters, Font::default()));
    }

    fn finish(&mut self) -> Option<Rc<Runs>> {
        Some(std::mem::take(self).runs).filter(|runs| !runs.is_empty()).map(Rc::new)
    }
}
