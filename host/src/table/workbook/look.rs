//! How a cell looks, as far as that bears on what it means.

use std::rc::Rc;

use super::shown::Dress;

#[derive(Clone, Copy, PartialEq, Default)]
pub struct Font {
    pub is_struck: bool,
    /// Raised or lowered.
    pub is_shifted: bool,
}

/// The fonts within a text, each with how many [letters] come before it.
pub type Runs = Vec<(usize, Font)>;
/// No number has more, and they are slow to place.
pub const MOST_RUNS: usize = 16;

#[derive(Default)]
pub struct Look {
    pub dress: Dress,
    pub font: Font,
    pub runs: Rc<Runs>,
}

/// Spaces do not count, since each kind of file keeps them in its own way.
pub fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !c.is_whitespace())
}

impl Look {
    /// The font of each letter.
    fn lettering(&self, text: &str) -> impl Iterator<Item = (char, Font)> {
        let (mut font, mut runs) = (self.font, self.runs.iter().peekable());
        letters(text).enumerate().map(move |(at, letter)| {
            while let Some((_, next)) = runs.next_if(|(from, _)| *from <= at) {
                font = *next;
            }
            (letter, font)
        })
    }

    pub fn is_struck(&self, text: &str) -> bool {
        self.lettering(text).any(|(_, font)| font.is_struck)
    }

    /// Whether digits that look apart would run together, as in 10 with a raised 5.
    pub fn splits_number(&self, text: &str) -> bool {
        if self.runs.is_empty() {
            return false;
        }
        let is_unit = |letter: char| letter.is_alphabetic() && !"eE".contains(letter);
        let number = self.lettering(text).take_while(|(letter, _)| !is_unit(*letter));
        let mut fonts = number.filter(|(letter, _)| letter.is_numeric()).map(|(_, font)| font);
        fonts.next().is_some_and(|first| fonts.any(|font| font != first))
    }
}
