//! Gathering bytes into lines. A line with a flaw is dropped whole: no part of it is a command.

use core::ops::Range;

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
    /// Bytes that came behind a whole line. They lie after it, so gathering them never overtakes them.
    backlog: Range<usize>,
    /// When a half line is forgotten, in ticks.
    pub expiry: u64,
}

impl<'a> LineReader<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, length: 0, flaw: None, complete: false, backlog: 0..0, expiry: 0 }
    }

    pub fn capacity(&self) -> usize {
        self.buffer.len()
    }

    /// The line, once it has ended.
    pub fn line(&self) -> Option<(&[u8], Option<Flaw>)> {
        self.complete.then(|| (&self.buffer[..self.length], self.flaw))
    }

    /// Keeps what `read` gives behind a whole line, while there is room. Says whether a line of it has ended.
    pub fn keep_behind(&mut self, mut read: impl FnMut() -> Option<u8>) -> bool {
        if self.backlog.start != self.length {
            self.buffer.copy_within(self.backlog.clone(), self.length);
            self.backlog = self.length..self.length + self.backlog.len();
        }
        let mut has_ended = false;
        while let Some(slot) = self.buffer.get_mut(self.backlog.end)
            && let Some(byte) = read()
        {
            (*slot, self.backlog.end) = (byte, self.backlog.end + 1);
            has_ended |= is_end(byte);
        }
        has_ended
    }

    /// The oldest byte that was kept, to be pushed before any newer one.
    pub fn take_kept(&mut self) -> Option<u8> {
        self.buffer.get(self.backlog.next()?).copied()
    }

    /// The lines that the kept bytes will make, but for those with a flaw.
    pub fn kept_lines(&self) -> impl Iterator<Item = &[u8]> {
        let kept = self.buffer.get(self.backlog.clone()).unwrap_or_default();
        kept.split_inclusive(|&byte| is_end(byte) || byte == CANCEL).filter_map(|line| {
            let start = line.iter().position(|&byte| byte.is_ascii_graphic() || byte == LOST)?;
            let (&end, line) = line[start..].split_last()?;
            (is_end(end) && !line.iter().any(|&byte| is_control(byte))).then_some(line)
        })
    }

    pub fn clear(&mut self) {
        (self.length, self.flaw, self.complete) = (0, None, false);
    }

    pub fn push(&mut self, byte: u8) {
        let begun = self.length > 0 || self.flaw.is_some();
        match byte {
            _ if is_end(byte) => self.complete = begun,
            CANCEL if begun => (self.flaw, self.complete) = (Some(Flaw::Cancelled), true),
            LOST => self.spoil(Fault::BYTES_LOST),
            // A port that opens or a board that boots leaves such bytes before the first command.
            _ if !begun && !byte.is_ascii_graphic() => {}
            _ if is_control(byte) => {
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

fn is_end(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

fn is_control(byte: u8) -> bool {
    byte.is_ascii_control() && byte != b'\t'
}
