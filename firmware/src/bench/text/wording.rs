//! A reply without its numbers: `N # g`. While a meter stays in one unit and one state, that stays.

use core::fmt::Write;

use super::numbers;
use crate::wire::frame::CRC;

/// So many bytes are kept to be shown. Of any more there is only a checksum.
const KEPT: usize = 24;

#[derive(Debug, Clone, PartialEq)]
pub struct Wording(pub heapless::String<{ KEPT + 9 }, u8>);

impl Wording {
    /// Spaces and separators do not count: a display pads its numbers.
    pub fn of(line: &[u8]) -> Self {
        let (mut text, mut rest) = (heapless::String::new(), None);
        let mut keep = |byte: u8| match byte {
            b',' | b';' | b' ' | b'\t' => {}
            _ if rest.is_none() && byte.is_ascii_graphic() && text.len() < KEPT => {
                let _ = text.push(byte.into());
            }
            _ => rest.get_or_insert_with(|| CRC.digest()).update(&[byte]),
        };
        let mut from = 0;
        for found in numbers(line) {
            line[from..found.span.start].iter().copied().chain([b'#']).for_each(&mut keep);
            from = found.span.end;
        }
        line[from..].iter().copied().for_each(keep);
        if let Some(rest) = rest {
            // There is room for it.
            let _ = write!(text, "~{:08x}", rest.finalize());
        }
        Self(text)
    }
}
