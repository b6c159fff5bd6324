//! The text of a cell of an .ods as it is read, and how that looks.

use super::look::{Font, Look, MOST_RUNS, Runs, letters};
use super::ods_styles::Style;
use super::shown::Dress;
use crate::table::unit;

#[derive(Default)]
pub struct Text {
    /// The cell's.
    style: Style,
    text: String,
    /// The fonts of the spans that are open.
    spans: Vec<Font>,
    runs: Runs,
}

impl Text {
    pub fn in_style(style: Style) -> Self {
        Self { style, ..Self::default() }
    }

    /// Only a cell's last paragraph counts, and none of a comment's.
    pub fn begin_anew(&mut self) {
        *self = Self::in_style(self.style);
    }

    pub fn push(&mut self, piece: &str) {
        self.text.push_str(piece);
    }

    pub fn open_span(&mut self, style: Style) {
        self.spans.push(style.within(self.font()));
        self.begin_run();
    }

    pub fn close_span(&mut self) {
        self.spans.pop();
        self.begin_run();
    }

    /// In a cell of this kind; none if it is plain.
    pub fn look(self, kind: &str) -> Option<Look> {
        let (dress, font) = (self.dress(kind), self.font());
        let is_plain = dress.is_plain() && font == Font::default() && self.runs.is_empty();
        (!is_plain).then(|| Look { dress, font, runs: self.runs.into() })
    }

    fn font(&self) -> Font {
        self.spans.last().copied().unwrap_or(self.style.within(Font::default()))
    }

    fn begin_run(&mut self) {
        if self.runs.len() < MOST_RUNS {
            self.runs.push((letters(&self.text).count(), self.font()));
        }
    }

    fn dress(&self, kind: &str) -> Dress {
        let digits = self.text.find(char::is_numeric);
        let (before, rest) = self.text.split_at(digits.unwrap_or(self.text.len()));
        match kind {
            "float" | "percentage" | "currency" => Dress {
                before: before.to_owned(),
                after: if kind == "float" { unit::split(rest).1 } else { String::new() },
                has_digits: digits.is_some(),
                is_percent: kind == "percentage",
                is_scaled: self.style.is_scaled,
            },
            _ => Dress::default(),
        }
    }
}
