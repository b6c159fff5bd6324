//! Telling text in quotes from the line around it. A quote inside a string is doubled.

/// The bytes outside any string, with their places.
struct Unquoted<'a> {
    bytes: core::iter::Enumerate<core::str::Bytes<'a>>,
    open: Option<u8>,
}

impl<'a> Unquoted<'a> {
    fn new(text: &'a str) -> Self {
        Self { bytes: text.bytes().enumerate(), open: None }
    }
}

impl Iterator for Unquoted<'_> {
    type Item = (usize, u8);

    fn next(&mut self) -> Option<Self::Item> {
        self.bytes.find(|&(_, byte)| {
            let outside = self.open.is_none() && !is_quote(byte);
            match self.open {
                None if is_quote(byte) => self.open = Some(byte),
                Some(quote) if quote == byte => self.open = None,
                _ => {}
            }
            outside
        })
    }
}

pub fn is_quote(byte: u8) -> bool {
    byte == b'"' || byte == b'\''
}

pub fn is_balanced(text: &str) -> bool {
    let mut unquoted = Unquoted::new(text);
    unquoted.by_ref().for_each(drop);
    unquoted.open.is_none()
}

/// The text before the first `separator` outside quotes and, if there is one, the text after it.
pub fn split_once(text: &str, separator: u8) -> (&str, Option<&str>) {
    match Unquoted::new(text).find(|&(_, byte)| byte == separator) {
        Some((place, _)) => (text.get(..place).unwrap_or(text), text.get(place + 1..)),
        None => (text, None),
    }
}
