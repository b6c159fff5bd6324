//! Whether a line is a complaint, by the words that instruments use for one.

use super::numbers;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Tone {
    Plain,
    /// It is no reading, but one may follow.
    Caution,
    /// It stands in the place of a reading.
    Overload,
    Error,
}

/// SCPI reports an overload or a missing reading as 9.9e37 or 9.91e37.
pub const OVERLOAD: f64 = 9.9e37;

const ERRORS: &[&str] = &[
    "err",
    "error",
    "errors",
    "nak",
    "nack",
    "fail",
    "failed",
    "failure",
    "fault",
    "invalid",
    "illegal",
    "unknown",
    "undefined",
    "refused",
    "rejected",
    "denied",
    "exception",
    "syntax",
];
const OVERLOADS: &[&str] =
    &["nan", "inf", "infinity", "ol", "ovl", "ovld", "ovf", "overload", "overflow", "overrange"];
const CAUTIONS: &[&str] = &["busy", "alarm", "warn", "warning", "unstable", "timeout"];
const PHRASES: &[[&str; 2]] = &[
    ["of", "range"],
    ["too", "high"],
    ["too", "low"],
    ["too", "large"],
    ["too", "small"],
    ["not", "allowed"],
];

/// Whether a line reports an error, as `ERR 3`, `E07` and `value out of range` do.
pub fn is_complaint(line: &str) -> bool {
    tone(line.as_bytes()) == Tone::Error
}

pub fn tone(line: &[u8]) -> Tone {
    let (mut worst, mut previous, mut rest): (_, &[u8], _) = (Tone::Plain, b"", line);
    while let Some(start) = rest.iter().position(u8::is_ascii_alphabetic) {
        let length = rest[start..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let (word, after) = rest[start..].split_at(length);
        let own = match tone_of(word, previous) {
            Tone::Error | Tone::Caution if is(previous, "no") || is_zero(after) => Tone::Plain,
            tone => tone,
        };
        worst = if own > worst { own } else { worst };
        (previous, rest) = (word, after);
    }
    if is_code(line.trim_ascii()) { Tone::Error } else { worst }
}

fn is(word: &[u8], known: &str) -> bool {
    word.eq_ignore_ascii_case(known.as_bytes())
}

fn tone_of(word: &[u8], previous: &[u8]) -> Tone {
    let is_in = |list: &[&str]| list.iter().any(|known| is(word, known));
    if is_in(ERRORS) || PHRASES.iter().any(|[a, b]| is(previous, a) && is(word, b)) {
        Tone::Error
    } else if is_in(OVERLOADS) {
        Tone::Overload
    } else if is_in(CAUTIONS) {
        Tone::Caution
    } else {
        Tone::Plain
    }
}

/// As after the word in `T=23.5 ERR=0`.
fn is_zero(after: &[u8]) -> bool {
    let is_next = |start| after[..start].iter().all(|byte| b" =:".contains(byte));
    numbers(after).next().is_some_and(|found| found.value == 0.0 && is_next(found.span.start))
}

/// `E07`, `ER 3`, `?`, `?3`, the prompts `?>` and `!>`, or SCPI's `-113,"…"`.
fn is_code(line: &[u8]) -> bool {
    let is_number = |rest: &[u8]| {
        let digits = rest.trim_ascii_start();
        let digits = digits.strip_prefix(b"-").or(digits.strip_prefix(b":")).unwrap_or(digits);
        (1..=3).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit)
    };
    match line {
        b"?" | b"??" | b"?>" | b"!>" | [0x15] => true,
        [b'-', b'1'..=b'4', b'0'..=b'9', b'0'..=b'9', b',', rest @ ..] => {
            rest.trim_ascii_start().starts_with(b"\"")
        }
        [b'E', b'R' | b'r', rest @ ..] | [b'E' | b'?', rest @ ..] => is_number(rest),
        _ => false,
    }
}
