//! Writing values so that they read back exactly.

use core::fmt::{self, Display, Write};

use paretino_core::{Origin, State, Study};

pub const STATES: &[(&str, State)] = &[
    ("PENDing", State::Pending),
    ("MEASured", State::Measured),
    ("FAILed", State::Failed),
    ("RETRacted", State::Retracted),
];

pub const ORIGINS: &[(&str, Origin)] =
    &[("INITial", Origin::Initial), ("GUIDed", Origin::Guided), ("ADDed", Origin::Added)];

/// The short form of the keyword that stands for `value`.
pub fn keyword_of<T: PartialEq>(keywords: &'static [(&str, T)], value: T) -> impl Display {
    let entry = keywords.iter().find(|entry| entry.1 == value);
    super::header::short(entry.map_or("", |entry| entry.0))
}

/// A number in the fewest digits that read back to the same bits: at most 24 bytes.
#[derive(Debug, Clone, Copy)]
pub struct Number(pub f64);

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            x if x.is_nan() => f.write_str("NAN"),
            f64::INFINITY => f.write_str("INF"),
            f64::NEG_INFINITY => f.write_str("-INF"),
            x => {
                // `core` would do, but takes 1.5 KiB of stack.
                let mut buffer = ryu::Buffer::new();
                let digits = buffer.format_finite(x);
                f.write_str(digits.strip_suffix(".0").unwrap_or(digits))
            }
        }
    }
}

/// Text in double quotes, with its own doubled. It must hold no control character.
#[derive(Debug, Clone, Copy)]
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for piece in self.0.split_inclusive('"') {
            f.write_str(piece)?;
            if piece.ends_with('"') {
                f.write_char('"')?;
            }
        }
        f.write_char('"')
    }
}

/// Numbers, each after a comma.
#[derive(Debug, Clone, Copy)]
pub struct Trailing<'a>(pub &'a [f64]);

impl Display for Trailing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&value| write!(f, ",{}", Number(value)))
    }
}

/// A study's setpoints, each after a comma, with categories by name.
pub struct Point<'a>(pub &'a Study<'a>, pub &'a [f64]);

impl Display for Point<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1.iter().enumerate().try_for_each(|(setpoint, &value)| {
            match self.0.categories(setpoint).nth(value as usize) {
                Some(category) => write!(f, ",{}", Quoted(category)),
                None => write!(f, ",{}", Number(value)),
            }
        })
    }
}
