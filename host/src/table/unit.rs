//! Units in cells and headers. None is ever converted: it agrees with the study's, or it is named.

use unicode_normalization::UnicodeNormalization;

use crate::text;

const CURRENCIES: [char; 9] = ['$', '€', '£', '¥', '￥', '₩', '₽', '₹', '￡'];
/// Spellings of one unit, with the one that stands for them last.
const SPELLINGS: &[&[&str]] = &[
    &["C", "degC", "oC", "°С", "°C"],
    &["degF", "°F"],
    &["deg", "°"],
    &["percent", "pct", "%"],
    &["sec", "secs", "seconds", "秒", "s"],
    &["mins", "minutes", "分", "min"],
    &["hr", "hrs", "hour", "hours", "h"],
    &["RPM", "rpm"],
    &["equiv", "equiv.", "eq.", "eq"],
    &["USD", "US$", "$"],
    &["EUR", "€"],
    &["GBP", "£"],
    &["JPY", "円", "¥"],
    &["-", "–", "—", "fraction", ""],
];
const PREFIXES: [&str; 9] = ["", "n", "μ", "m", "c", "h", "k", "M", "G"];
const BASES: &[&str] = &[
    "g", "L", "s", "min", "h", "m", "M", "mol", "K", "V", "A", "W", "J", "N", "Ω", "Hz", "Pa",
    "bar", "psi", "atm", "Torr", "rpm", "eq", "ppm", "ppb", "dB", "sccm",
];

/// A cell as its number and its unit: `12.5 mL`, `40%`, `-$3.20`. A cell of another shape has no unit.
pub fn split(cell: &str) -> (String, String) {
    let cell = text::narrow(cell.trim());
    let (sign, rest) = cell.split_at(usize::from(cell.starts_with(['+', '-'])));
    let (currency, rest) = rest.split_at(rest.len() - rest.trim_start_matches(CURRENCIES).len());
    let (number, suffix) = rest.split_at(number_length(rest));
    let suffix = suffix.trim();
    let starts_unit = |c: char| {
        c.is_alphabetic()
            || "%‰°℃℉".contains(c)
            || CURRENCIES.contains(&c)
            || ('㎀'..='㏟').contains(&c)
    };
    let is_unit = suffix.starts_with(starts_unit)
        || !currency.is_empty() && (suffix.is_empty() || suffix.starts_with('/'));
    match is_unit && !number.is_empty() {
        true => (format!("{sign}{}", number.trim()), format!("{currency}{suffix}")),
        false => (cell.to_string(), String::new()),
    }
}

/// Up to the last digit of the digits, marks and exponent with which a text begins.
fn number_length(text: &str) -> usize {
    let is_exponent = |after: &str| {
        after.strip_prefix(['+', '-']).unwrap_or(after).starts_with(|c: char| c.is_ascii_digit())
    };
    let mut length = 0;
    for (at, c) in text.char_indices() {
        match c {
            '0'..='9' => length = at + 1,
            'e' | 'E' if length > 0 && is_exponent(&text[at + 1..]) => {}
            '+' | '-' if length == 0 || text[..at].ends_with(['e', 'E']) => {}
            '.' | ',' | '\'' | '’' => {}
            _ if c.is_whitespace() => {}
            _ => break,
        }
    }
    length
}

/// One spelling for each unit. Case counts, as in mW and MW, but not in the litre.
fn plain(unit: &str) -> String {
    let unit: String =
        unit.replace(['º', '˚'], "°").nfkc().filter(|c| !c.is_whitespace()).collect();
    let part = |part: &str| {
        let spelt = SPELLINGS.iter().find(|all| all.contains(&part)).and_then(|all| all.last());
        let mut part = spelt.copied().unwrap_or(part).to_owned();
        if part.ends_with('l') && part.chars().count() <= 2 {
            part = part.replace('l', "L");
        }
        let micro = part.strip_prefix('u').filter(|base| BASES.contains(base));
        micro.map(|base| format!("μ{base}")).unwrap_or(part)
    };
    text::join(unit.split('/').map(part), "/")
}

/// Whether numbers in the `found` unit are in the `wanted` one. A bare `%` will do for `mol%`.
pub fn agrees(found: &str, wanted: &str) -> bool {
    found == wanted || plain(found) == plain(wanted) || plain(found) == "%" && is_percent(wanted)
}

pub fn is_percent(unit: &str) -> bool {
    plain(unit).contains('%')
}

/// Whether it says that there is no unit.
pub fn is_none(unit: &str) -> bool {
    plain(unit).is_empty()
}

/// Whether it is surely a unit, and not the rest of a name such as `1a` or `4CzIPN`.
pub fn is_known(unit: &str) -> bool {
    let unit = plain(unit);
    let first = unit.split('/').next().unwrap_or_default();
    let is_metric =
        |prefix: &&str| first.strip_prefix(prefix).is_some_and(|base| BASES.contains(&base));
    first.ends_with('%') && first.len() <= 4
        || ["‰", "°", "°C", "°F"].contains(&first)
        || first.starts_with(CURRENCIES)
        || PREFIXES.iter().any(is_metric)
}
