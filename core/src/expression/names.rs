use core::ops::Range;

use super::Step;

/// The names that an expression may use. A name may hold any character, so only its owner can tell
/// where one ends.
pub trait Names {
    /// The longest name with which `text` begins: its index, and its length there in bytes.
    fn find(&self, text: &str) -> Option<(usize, usize)>;

    /// Whether a name stands for a category, and not for a number.
    fn has_categories(&self, _name: usize) -> bool {
        false
    }

    /// The index of one of a name's categories.
    fn category(&self, _name: usize, _text: &str) -> Option<usize> {
        None
    }

    /// Told of the bytes that were taken for a name, or for the index of a category.
    fn note(&mut self, _step: Step, _place: Range<usize>) {}
}

/// Numbers, each by its exact name.
impl Names for &[&str] {
    fn find(&self, text: &str) -> Option<(usize, usize)> {
        longest_name(self.iter().copied(), text)
    }
}

/// Numbers that go by their index: `#0`, `#1` and so on.
pub struct Numbered;

impl Names for Numbered {
    fn find(&self, text: &str) -> Option<(usize, usize)> {
        let rest = text.strip_prefix('#')?;
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        Some((rest[..digits].parse::<u16>().ok()?.into(), 1 + digits))
    }
}

/// The index and length of the longest of these with which `text` begins.
pub(crate) fn longest_name<'a>(
    names: impl Iterator<Item = &'a str>,
    text: &str,
) -> Option<(usize, usize)> {
    let found = names
        .enumerate()
        .filter(|(_, name)| text.starts_with(name) && is_whole_word(text, name.len()));
    found.map(|(index, name)| (index, name.len())).max_by_key(|&(_, length)| length)
}

/// Whether the first `length` bytes of `text` can be a name: they cut no word, and are no number.
pub fn is_whole_word(text: &str, length: usize) -> bool {
    text.split_at_checked(length).is_some_and(|(name, after)| {
        let cuts = name.ends_with(is_in_word) && after.starts_with(is_in_word);
        !cuts && !name.is_empty() && !name.parse().is_ok_and(f64::is_finite)
    })
}

pub(super) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
