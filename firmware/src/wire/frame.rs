//! Checksummed lines: `@7 TELL 1,82.1 @CRC` asks, and `$7 0, $CRC` answers.
//!
//! The mark stands at both ends and nowhere in a plain line, so no piece of a damaged frame that
//! holds either end reads as a plain command.
//!
//! ```
//! use paretino_firmware::wire::frame;
//!
//! assert_eq!(frame::request(7, "*OPC?").to_string(), "@7 *OPC? @6F5FE3EB\n");
//! assert_eq!(frame::reply(b"$7 0,1 $D248A32F"), Some((7, 0, "1")));
//! assert_eq!(frame::reply(b"$7 0,2 $D248A32F"), None);
//! ```

use core::fmt::{self, Display, Write};

use crc::{CRC_32_ISO_HDLC, Crc, Digest};

pub(crate) const REQUEST: u8 = b'@';
pub(crate) const REPLY: u8 = b'$';
/// A space, the mark and eight hex digits.
const TRAILER: usize = 10;

/// A table is faster, but takes a kilobyte of the smallest board's flash.
#[cfg(feature = "small-stack")]
type Lookup = crc::NoTable;
#[cfg(not(feature = "small-stack"))]
type Lookup = crc::Table<1>;

pub(crate) static CRC: Crc<u32, Lookup> = Crc::<u32, Lookup>::new(&CRC_32_ISO_HDLC);

/// The line, with its end, that carries `command` under a sequence number.
pub fn request(sequence: u32, command: &str) -> impl Display {
    fmt::from_fn(move |f| {
        let mut result = Ok(());
        seal(REQUEST, sequence, command, &mut |piece| result = result.and(f.write_str(piece)));
        result
    })
}

/// The sequence number, error number and values of a reply, if its checksum holds.
pub fn reply(line: &[u8]) -> Option<(u32, i16, &str)> {
    let frame = Frame::read(REPLY, line)?;
    let (code, values) = frame.body.split_once(',')?;
    Some((frame.sequence, code.parse().ok()?, values))
}

/// A line whose checksum holds.
pub(crate) struct Frame<'a> {
    pub sequence: u32,
    pub checksum: u32,
    pub body: &'a str,
}

impl<'a> Frame<'a> {
    #[inline(never)]
    pub fn read(mark: u8, line: &'a [u8]) -> Option<Self> {
        let (sealed, digits) = split_trailer(mark, line)?;
        let checksum = u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?;
        let text = str::from_utf8(sealed.strip_prefix(&[mark])?).ok()?;
        let (sequence, body) = text.split_once(' ').filter(|_| CRC.checksum(sealed) == checksum)?;
        Some(Self { sequence: sequence.parse().ok()?, checksum, body })
    }
}

/// What the checksum covers, and its digits.
pub(crate) fn split_trailer(mark: u8, line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (sealed, trailer) = line.split_last_chunk::<TRAILER>()?;
    let digits = trailer.strip_prefix(&[b' ', mark])?;
    digits.iter().all(u8::is_ascii_hexdigit).then_some((sealed, digits))
}

/// Writes a whole frame.
pub(crate) fn seal(mark: u8, sequence: u32, body: &str, out: &mut dyn FnMut(&str)) {
    let mut seal = Seal::open(mark, sequence, out);
    seal.write(body, out);
    seal.close(out);
}

/// A frame being written piece by piece, since a reply can be longer than any buffer.
///
/// It does without `core::fmt`, which takes more stack than is left in the depth of a suggestion.
pub(crate) struct Seal {
    mark: u8,
    digest: Digest<'static, u32, Lookup>,
}

impl Seal {
    pub fn open(mark: u8, sequence: u32, out: &mut dyn FnMut(&str)) -> Self {
        let mut seal = Self { mark, digest: CRC.digest() };
        let places = (0..=sequence.checked_ilog10().unwrap_or(0)).rev();
        let digits = places.map(|place| b'0' + (sequence / 10_u32.pow(place) % 10) as u8);
        for byte in [mark].into_iter().chain(digits).chain([b' ']) {
            seal.write(char::from(byte).encode_utf8(&mut [0; 2]), out);
        }
        seal
    }

    pub fn write(&mut self, text: &str, out: &mut dyn FnMut(&str)) {
        self.digest.update(text.as_bytes());
        out(text);
    }

    pub fn close(self, out: &mut dyn FnMut(&str)) {
        let (checksum, mut trailer) = (self.digest.finalize(), *b" $00000000\n");
        trailer[1] = self.mark;
        for (place, digit) in trailer[2..TRAILER].iter_mut().rev().enumerate() {
            *digit = b"0123456789ABCDEF"[(checksum >> (4 * place)) as usize & 15];
        }
        out(str::from_utf8(&trailer).unwrap_or_default());
    }
}

/// Hands formatted text to a closure.
pub(crate) struct Sink<F>(pub F);

impl<F: FnMut(&str) -> fmt::Result> Write for Sink<F> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.0(piece)
    }
}
