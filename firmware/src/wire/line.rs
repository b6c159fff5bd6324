//! Gathering bytes into lines. A line with a flaw is dropped whole: no part of it is a command.

use super::{CANCEL, Fault, LOST};

/// Why a line cannot be trusted.
#[derive(Clone, Copy, PartialEq)]
pub enum Flaw {
    /// The sender took it back, which is no error.
    Cancelled,
    Spoilt(Fault),
}

pub struct LineReader<'a> {
    buffer: &'a mut [u8],
    length: usize,
    flaw: Option<Flaw>,
    complete: bool,
    /// When a half line is forgotten, in ticks.
    pub expiry: u64,
}

impl<'a> LineReader<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, length: 0, flaw: None, complete: false, expiry: 0 }
    }

    pub fn capacity(&self) -> usize {
        self.buffer.len()
    }

    /// The line, once it has ended.
    pub fn line(&self) -> Option<(&[u8], Option<Flaw>)> {
        self.complete.then(|| (&self.buffer[..self.length], self.flaw))
    }

    pub fn clear(&mut self) {
        (self.length, self.flaw, self.complete) = (0, None, false);
    }

    pub fn push(&mut self, byte: u8) {
        let begun = self.length > 0 || self.flaw.is_some();
        match byte {
            b'\r' | b'\n' => self.complete = begun,
            CANCEL if begun => (self.flaw, self.complete) = (Some(Flaw::Cancelled), true),
            LOST => self.spoil(Fault::BYTES_LOST),
            // A port that opens or a board that boots leaves such bytes before the first command.
            _ if !begun && !byte.is_ascii_graphic() => {}
            _ if byte.is_ascii_control() && byte != b'\t' => {
                self.spoil(Fault::syntax("the line holds a control character"))
            }
            _ => match self.buffer.get_mut(self.length) {
                Some(slot) => (*slot, self.length) = (byte, self.length + 1),
                None => self.spoil(Fault::overlong(self.capacity())),
            },
        }
    }

    fn spoil(&mut self, fault: Fault) {
        self.flaw.get_or_insert(Flaw::Spoilt(fault));
    }
}
