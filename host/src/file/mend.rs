//! What people type that TOML does not take, where only one thing can be meant.

use toml::de::DeTable;

use crate::text;

/// Mends `True`, and the full-width signs and odd spaces that an input method or a web page leaves. Only
/// a file that does not parse is touched, and never within quotes or a comment.
pub fn mend(text: &mut String) {
    if DeTable::parse(text).is_ok() {
        return;
    }
    *text = narrowed(text);
    let errors = DeTable::parse_recoverable(text).1;
    for span in errors.iter().filter_map(toml::de::Error::span) {
        let word = text.get(span.clone()).unwrap_or_default().to_ascii_lowercase();
        if word == "true" || word == "false" {
            text.replace_range(span, &word);
        }
    }
}

fn narrowed(mut rest: &str) -> String {
    let mut mended = String::new();
    while let Some(first) = rest.chars().next() {
        let kept =
            ["\"\"\"", "'''", "\"", "'", "#"].into_iter().find(|mark| rest.starts_with(mark));
        let length = kept.map_or(first.len_utf8(), |mark| quoted_length(rest, mark));
        let piece;
        (piece, rest) = rest.split_at(length);
        match first {
            _ if kept.is_some() => mended.push_str(piece),
            '\u{200b}' | '\u{feff}' => {}
            _ if first.is_whitespace() && !first.is_ascii() => mended.push(' '),
            _ => mended.push_str(&text::narrow(piece)),
        }
    }
    mended
}

/// Of the string or comment that `mark` opens here.
fn quoted_length(text: &str, mark: &str) -> usize {
    let (close, mut is_escaped) = (if mark == "#" { "\n" } else { mark }, false);
    for (at, c) in text.char_indices().skip(mark.len()) {
        if !is_escaped && text[at..].starts_with(close) {
            return at + close.len();
        }
        is_escaped = !is_escaped && c == '\\' && mark.starts_with('"');
    }
    text.len()
}
