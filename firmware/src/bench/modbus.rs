//! Modbus frames, RTU and TCP, for one value at a time.
//!
//! A reply is found at the end of whatever has come, by its shape and its CRC or transaction, so
//! noise and stale frames before it do no harm and no gap on the line has to be timed.

use core::fmt::{self, Display};

use crc::{CRC_16_MODBUS, Crc, NoTable};
use heapless::Vec;

use crate::wire::{Fault, Fields};

static CRC: Crc<u16, NoTable> = Crc::<u16, NoTable>::new(&CRC_16_MODBUS);

const WRITE_COIL: u8 = 5;
const WRITE_REGISTER: u8 = 6;
const WRITE_REGISTERS: u8 = 16;
const EXCEPTION: u8 = 0x80;
/// The transaction, the protocol and the length, which come before the address on TCP.
const TCP_HEADER: usize = 6;

/// Each has the number of the function that reads it.
#[derive(Clone, Copy, PartialEq)]
enum Table {
    Coil = 1,
    Discrete = 2,
    Holding = 3,
    Input = 4,
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    U16,
    I16,
    U32,
    I32,
    F32,
}

#[derive(Clone, Copy)]
pub struct Register {
    table: Table,
    pub number: u16,
    kind: Type,
    swap_words: bool,
}

/// No request that is made here is longer.
pub type Frame = Vec<u8, 20>;

pub struct Reply<'a> {
    pub frame: &'a [u8],
    pub exception: Option<Exception>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Exception(u8);

impl Register {
    pub fn read(fields: &mut Fields) -> Result<Self, Fault> {
        use {Table::*, Type::*};
        let tables =
            [("COIL", Coil), ("DISCrete", Discrete), ("HOLDing", Holding), ("INPut", Input)];
        let table = fields.keyword(&tables, "must be COIL, DISC, HOLD or INP")?;
        let number = fields.whole()?;
        let types = [("U16", U16), ("I16", I16), ("U32", U32), ("I32", I32), ("F32", F32)];
        let kind = fields.keyword(&types, "must be U16, I16, U32, I32 or F32")?;
        Ok(Self { table, number, kind, swap_words: fields.switch()? })
    }

    pub fn is_writable(self) -> bool {
        matches!(self.table, Table::Coil | Table::Holding)
    }

    fn is_bit(self) -> bool {
        matches!(self.table, Table::Coil | Table::Discrete)
    }

    fn words(self) -> u8 {
        if self.is_bit() || matches!(self.kind, Type::U16 | Type::I16) { 1 } else { 2 }
    }

    fn in_order(self, bits: u32) -> u32 {
        if self.swap_words { bits.rotate_left(16) } else { bits }
    }

    /// The function and its data, to read it.
    pub fn reading(self) -> Frame {
        let [high, low] = self.number.to_be_bytes();
        Frame::from_array([self.table as u8, high, low, 0, self.words()])
    }

    /// The function and its data, to write it. Nothing if it cannot hold the value: no number may
    /// wrap round or be cut down on its way to a rig.
    pub fn writing(self, value: f64) -> Option<Frame> {
        let whole = value.is_finite().then(|| libm::round(value) as i64);
        let bits = match self.kind {
            _ if self.is_bit() => [(0.0, 0), (1.0, 0xff00)].iter().find(|bit| bit.0 == value)?.1,
            Type::U16 => u16::try_from(whole?).ok()?.into(),
            Type::I16 => i16::try_from(whole?).ok()?.cast_unsigned().into(),
            Type::U32 => u32::try_from(whole?).ok()?,
            Type::I32 => i32::try_from(whole?).ok()?.cast_unsigned(),
            Type::F32 => Some(value as f32).filter(|value| value.is_finite())?.to_bits(),
        };
        let [high, low] = self.number.to_be_bytes();
        Some(if self.words() == 2 {
            let [a, b, c, d] = self.in_order(bits).to_be_bytes();
            Frame::from_array([WRITE_REGISTERS, high, low, 0, 2, 4, a, b, c, d])
        } else {
            let (function, [.., c, d]) =
                (if self.is_bit() { WRITE_COIL } else { WRITE_REGISTER }, bits.to_be_bytes());
            Frame::from_array([function, high, low, c, d])
        })
    }

    /// Its value in a whole reply to `reading`.
    pub fn value(self, frame: &[u8], over_tcp: bool) -> Option<f64> {
        let data = &body(frame, over_tcp)?.get(3..)?;
        let bits = data.iter().fold(0_u32, |bits, &byte| bits << 8 | u32::from(byte));
        Some(match self.kind {
            _ if self.is_bit() => (bits & 1).into(),
            Type::U16 => (bits as u16).into(),
            Type::I16 => (bits as i16).into(),
            Type::U32 => self.in_order(bits).into(),
            Type::I32 => self.in_order(bits).cast_signed().into(),
            Type::F32 => f32::from_bits(self.in_order(bits)).into(),
        })
    }
}

/// The frame that carries a function and its data to an address; on TCP, under a transaction.
pub fn wrap(request: &Frame, address: u8, transaction: Option<u16>) -> Frame {
    let header = transaction.map(|number| tcp_header(number, 1 + request.len()));
    let bytes = header.into_iter().flatten().chain([address]).chain(request.iter().copied());
    let frame: Frame = bytes.collect();
    let check = transaction.is_none().then(|| CRC.checksum(&frame).to_le_bytes());
    frame.into_iter().chain(check.into_iter().flatten()).collect()
}

fn tcp_header(transaction: u16, length: usize) -> [u8; TCP_HEADER] {
    let [high, low] = transaction.to_be_bytes();
    [high, low, 0, 0, 0, length as u8]
}

/// The address, the function and its data.
fn body(frame: &[u8], over_tcp: bool) -> Option<&[u8]> {
    if over_tcp { frame.get(TCP_HEADER..) } else { frame.get(..frame.len().checked_sub(2)?) }
}

/// The reply to the frame `sent`, if `received` ends in one.
pub fn reply<'a>(sent: &[u8], received: &'a [u8], over_tcp: bool) -> Option<Reply<'a>> {
    let asked = body(sent, over_tcp)?.first_chunk::<6>()?;
    let [address, function, .., count] = *asked;
    let ending = |length: usize, start: &[u8]| {
        let framing = if over_tcp { TCP_HEADER } else { 2 };
        let frame = &received[received.len().checked_sub(length + framing)?..];
        let body = body(frame, over_tcp)?;
        let is_sealed = match over_tcp {
            true => {
                frame.starts_with(&tcp_header(u16::from_be_bytes(*sent.first_chunk()?), length))
            }
            false => frame.ends_with(&CRC.checksum(body).to_le_bytes()),
        };
        (body.starts_with(start) && is_sealed).then_some((frame, body))
    };
    let bytes = if function <= Table::Discrete as u8 { 1 } else { count.saturating_mul(2) };
    let done = match function {
        // A write is answered by its own beginning, value included.
        WRITE_COIL | WRITE_REGISTER | WRITE_REGISTERS => ending(asked.len(), asked),
        _ => ending(3 + usize::from(bytes), &[address, function, bytes]),
    };
    done.map(|(frame, _)| Reply { frame, exception: None }).or_else(|| {
        let (frame, body) = ending(3, &[address, function | EXCEPTION])?;
        Some(Reply { frame, exception: body.last().copied().map(Exception) })
    })
}

impl Exception {
    /// Whether the same request may well succeed in a moment.
    pub fn is_passing(self) -> bool {
        matches!(self.0, 6 | 11)
    }
}

impl Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = match self.0 {
            1 => "illegal function",
            2 => "illegal data address",
            3 => "illegal data value",
            4 => "server device failure",
            5 => "acknowledged, but not done",
            6 => "server device busy",
            8 => "memory parity error",
            10 => "gateway path unavailable",
            11 => "gateway target device failed to respond",
            _ => "the maker's own",
        };
        write!(f, "Modbus exception {} ({words})", self.0)
    }
}
