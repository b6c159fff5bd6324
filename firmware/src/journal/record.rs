//! One record: its length, lines of commands, and their CRC.

use core::fmt::{self, Display, Write};
use core::ops::Range;

use super::cursor::{Reader, Writer};
use super::flash::{Broken, Flash, Geometry};
use crate::wire::frame::{CRC, Sink};

/// A number beside its complement. Programming only clears bits, so no half-written word is one.
pub fn guarded(value: u16) -> u32 {
    u32::from(value) | u32::from(!value) << 16
}

pub fn unguarded(word: u32) -> Option<u16> {
    Some(word as u16).filter(|&value| guarded(value) == word)
}

/// The bytes of flash that a record with so much text takes.
pub fn size(text: u32, unit: u32) -> u32 {
    unit + (text + 4).next_multiple_of(unit)
}

pub fn length_of(text: &dyn Display) -> u32 {
    let mut length = 0;
    let count = |piece: &str| {
        length += piece.len() as u32;
        Ok(())
    };
    write!(Sink(count), "{text}").map_or(u32::MAX / 2, |()| length)
}

/// Writes a record, and returns the offset after it.
pub fn write(flash: &mut dyn Flash, offset: u32, text: &dyn Display) -> Result<u32, Broken> {
    let length = u16::try_from(length_of(text)).map_err(|_| Broken)?;
    let (mut writer, mut digest) = (Writer::new(flash, offset), CRC.digest());
    writer.write(&guarded(length).to_le_bytes())?;
    writer.align()?;
    let store = |piece: &str| {
        digest.update(piece.as_bytes());
        writer.write(piece.as_bytes()).map_err(|Broken| fmt::Error)
    };
    write!(Sink(store), "{text}").map_err(|_| Broken)?;
    writer.write(&digest.finalize().to_le_bytes())?;
    writer.align()
}

/// What stands at an offset.
pub enum Found {
    End,
    /// A write that the power cut short, and that was therefore never acknowledged.
    Torn {
        next: u32,
    },
    Whole {
        text: Range<u32>,
        next: u32,
    },
}

/// A record that does not start with `head` is passed over unread, as if it were torn.
pub fn find(
    reader: &mut Reader,
    offset: u32,
    geometry: Geometry,
    head: &str,
) -> Result<Found, Broken> {
    let Geometry { capacity, unit, .. } = geometry;
    if offset + unit > capacity || reader.is_erased(offset, unit)? {
        return Ok(Found::End);
    }
    let length = unguarded(reader.word(offset)?).map(u32::from);
    let Some(length) = length.filter(|&length| offset + size(length, unit) <= capacity) else {
        return Ok(Found::Torn { next: offset + unit });
    };
    let (text, next) = (offset + unit..offset + unit + length, offset + size(length, unit));
    for (offset, byte) in (text.start..).zip(head.bytes()) {
        if offset >= text.end || reader.byte(offset)? != byte {
            return Ok(Found::Torn { next });
        }
    }
    let mut digest = CRC.digest();
    for offset in text.clone() {
        digest.update(&[reader.byte(offset)?]);
    }
    let whole = reader.word(text.end)? == digest.finalize();
    Ok(if whole { Found::Whole { text, next } } else { Found::Torn { next } })
}

/// Takes the first line off a record's text.
pub fn take_line<'l>(
    reader: &mut Reader,
    text: &mut Range<u32>,
    line: &'l mut [u8],
) -> Result<&'l str, Broken> {
    for (length, offset) in text.enumerate() {
        match reader.byte(offset)? {
            b'\n' => return str::from_utf8(&line[..length]).or(Err(Broken)),
            byte => *line.get_mut(length).ok_or(Broken)? = byte,
        }
    }
    Err(Broken)
}
