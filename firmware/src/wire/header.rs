//! SCPI headers. In a pattern such as `STUDy:SETPoint` the capitals are the short form.

use core::fmt::{self, Write};

/// A command's header, and its arguments.
pub fn split(command: &str) -> (&str, &str) {
    let command = command.trim_ascii();
    command.split_once([' ', '\t']).unwrap_or((command, ""))
}

/// Whether `word` is the long or the short form of one pattern, in any case.
pub fn is_form_of(pattern: &str, word: &str) -> bool {
    word.eq_ignore_ascii_case(pattern)
        || short_bytes(pattern).eq(word.bytes().map(|byte| byte.to_ascii_uppercase()))
}

/// Whether `header`, read below `path`, names the pattern.
pub fn matches(pattern: &str, path: &str, header: &str) -> bool {
    let mut words = path.split_terminator(':').chain(header.split(':'));
    pattern.split(':').all(|node| words.next().is_some_and(|word| is_form_of(node, word)))
        && words.next().is_none()
}

/// The short form of a pattern.
pub fn short(pattern: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| short_bytes(pattern).try_for_each(|byte| f.write_char(byte.into())))
}

fn short_bytes(pattern: &str) -> impl Iterator<Item = u8> {
    pattern.bytes().filter(|byte| !byte.is_ascii_lowercase())
}
