//! The one place where the bytes of a user's file become text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::encoding::name;
use crate::error::Result;

/// The text, with every line end as LF.
pub fn decode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
    if is_damaged {
        let (line, name) = (line_at(&text, text.find('\u{fffd}').unwrap_or(0)), name(encoding));
        return Err(input!(
            "line {line} has a byte that is not {name}, in a file that otherwise is; mend it, or \
             give the right `encoding` under [table]"
        ));
    }
    // Some programs pad a file, or end it with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err(input!("this is not text: it holds zero bytes"));
    }
    Ok(unfenced(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")))
}

/// Without the backticks around what was copied from a page. The lines keep their numbers.
fn unfenced(text: String) -> String {
    let inside = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("\n```"));
    inside.and_then(|inside| Some(inside[inside.find('\n')?..].to_owned() + "\n")).unwrap_or(text)
}

/// Says which code page was guessed.
pub fn note_guess(place: impl std::fmt::Display, encoding: &'static Encoding) {
    if ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) {
        let name = name(encoding);
        note!(
            "{place}: this is not UTF-8, so it is read as {name}; `encoding` under [table] settles it"
        );
    }
}

/// The number, from 1, of the line that holds this byte.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
