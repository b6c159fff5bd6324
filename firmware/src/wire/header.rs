//! SCPI headers. In a pattern such as `STUDy:SETPoint` the capitals are the short form.

use core::fmt::{self, Write};

use super::quoting;

/// The header and arguments of each command in a plain line.
pub fn split_all(line: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = Some(line);
    core::iter::from_fn(move || {
        let text = rest.filter(|text| !text.trim_ascii().is_empty())?;
        let (command, after) = quoting::split_once(text, b';');
        rest = after;
        Some(split(command))
    })
}

/// A command's header, and its arguments.
pub fn split(command: &str) -> (&str, &str) {
    let command = command.trim_ascii();
    command.split_once([' ', '\t']).unwrap_or((command, ""))
}

/// Whether `word` is the long or the short form of one pattern, in any case.
pub fn is_form_of(pattern: &str, word: &str) -> bool {
    is_form(pattern.as_bytes(), word.as_bytes())
}

fn is_form(pattern: &[u8], word: &[u8]) -> bool {
    word.eq_ignore_ascii_case(pattern)
        || short_bytes(pattern).eq(word.iter().map(u8::to_ascii_uppercase))
}

/// Whether `header`, read below `path`, names the pattern.
pub fn matches(pattern: &str, path: &str, header: &str) -> bool {
    let mut words = nodes(path).filter(|_| !path.is_empty()).chain(nodes(header));
    nodes(pattern).all(|node| words.next().is_some_and(|word| is_form(node, word)))
        && words.next().is_none()
}

/// As bytes, since splitting text takes more stack than is left in the depth of a suggestion.
fn nodes(header: &str) -> impl Iterator<Item = &[u8]> {
    header.as_bytes().split(|&byte| byte == b':')
}

/// The short form of a pattern.
pub fn short(pattern: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        short_bytes(pattern.as_bytes()).try_for_each(|byte| f.write_char(byte.into()))
    })
}

fn short_bytes(pattern: &[u8]) -> impl Iterator<Item = u8> {
    pattern.iter().copied().filter(|byte| !byte.is_ascii_lowercase())
}
