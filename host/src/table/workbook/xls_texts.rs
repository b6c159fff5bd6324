//! Where the font changes within the texts of an .xls. MS-XLS has them as SST and XLUnicodeRichExtendedString.

use std::collections::HashMap;

use super::look::MOST_RUNS;
use super::xls_records::records;

const SHARED_TEXTS: u16 = 0x00fc;
const CONTINUATION: u16 = 0x003c;
/// Among a text's flags.
const WIDE: u8 = 1;
const PHONETIC: u8 = 4;
const RICH: u8 = 8;

/// From which character on a text has which font.
pub type Changes = Vec<(u16, u16)>;

/// Of a text in its cell's own record, as Gnumeric writes it: they follow its characters.
pub fn own_changes(text: &[u8]) -> Changes {
    let mut rest = Texts { data: text, rest: std::iter::empty() };
    let count = rest.next_text().and_then(|_| rest.word());
    count.and_then(|count| rest.changes(count)).unwrap_or_default()
}

/// Of each shared text that has any, by its number.
pub fn shared_changes(stream: &[u8]) -> HashMap<u32, Changes> {
    let mut own = records(stream).skip_while(|(kind, _)| *kind != SHARED_TEXTS);
    let data = own.next().and_then(|(_, data)| data.get(8..)).unwrap_or_default();
    let rest = own.take_while(|(kind, _)| *kind == CONTINUATION).map(|(_, data)| data);
    let mut texts = Texts { data, rest };
    let all = (0..).zip(std::iter::from_fn(|| texts.next_text()));
    all.filter(|(_, changes)| !changes.is_empty()).collect()
}

/// A record and its continuations.
struct Texts<'a, R> {
    data: &'a [u8],
    rest: R,
}

impl<'a, R: Iterator<Item = &'a [u8]>> Texts<'a, R> {
    fn next_text(&mut self) -> Option<Changes> {
        let (length, flags) = (self.word()?, self.byte()?);
        let count = if flags & RICH == 0 { 0 } else { self.word()? };
        let (low, high) = if flags & PHONETIC == 0 { (0, 0) } else { (self.word()?, self.word()?) };
        let mut is_wide = flags & WIDE != 0;
        for _ in 0..length {
            // A continuation within the characters says anew how wide they are.
            if self.data.is_empty() {
                is_wide = self.byte()? & WIDE != 0;
            }
            self.skip(1 + u32::from(is_wide))?;
        }
        let changes = self.changes(count);
        self.skip(u32::from(low) | u32::from(high) << 16).and(changes)
    }

    fn changes(&mut self, count: u16) -> Option<Changes> {
        let all: Changes =
            (0..count).map(|_| self.word().zip(self.word())).collect::<Option<_>>()?;
        Some(all.into_iter().take(MOST_RUNS).collect())
    }

    fn byte(&mut self) -> Option<u8> {
        while self.data.is_empty() {
            self.data = self.rest.next()?;
        }
        self.data.split_off_first().copied()
    }

    fn word(&mut self) -> Option<u16> {
        Some(u16::from_le_bytes([self.byte()?, self.byte()?]))
    }

    fn skip(&mut self, count: u32) -> Option<()> {
        (0..count).try_for_each(|_| self.byte().map(drop))
    }
}
