use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// A name without what people vary: case, spaces, underscores and the encoding of accents.
pub fn fold(name: &str) -> String {
    let kept = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '\u{200b}' | '\u{feff}');
    match name.is_ascii() {
        true => name.chars().filter(kept).map(|c| c.to_ascii_lowercase()).collect(),
        false => name.nfkc().flat_map(char::to_lowercase).filter(kept).collect(),
    }
}

/// With full-width digits, letters and signs as ASCII. Unlike `fold`, it leaves `10²` as it is.
pub fn narrow(text: &str) -> Cow<'_, str> {
    let plain = |c: char| match c {
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        '\u{3000}' => ' ',
        '−' => '-',
        _ => c,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(plain).collect() }
}

/// The place of the one name that `wanted` means: written the same or, failing that, nearly.
pub fn find_name(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    names.iter().position(|name| name.as_ref() == wanted).or_else(|| {
        let wanted = fold(wanted);
        let mut near = (0..names.len()).filter(|&place| fold(names[place].as_ref()) == wanted);
        near.next().filter(|_| near.next().is_none())
    })
}

/// Advice on a name that is not known: the nearest one, or all of them.
pub fn suggest(names: &[impl AsRef<str>], unknown: &str) -> String {
    let unknown: String = fold(unknown).chars().take(200).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&fold(name), &unknown);
    let names = names.iter().map(AsRef::as_ref);
    match names.clone().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.7 => format!("did you mean `{nearest}`?"),
        _ => format!("choose from {}", super::join(names.take(30), ", ")),
    }
}
