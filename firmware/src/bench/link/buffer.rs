use core::fmt;

/// A line or a frame, in lent memory.
pub struct Buffer<'m> {
    memory: &'m mut [u8],
    length: usize,
    /// Whether part of it was lost, did not fit, or came before its request.
    pub is_spoilt: bool,
}

impl<'m> Buffer<'m> {
    pub fn new(memory: &'m mut [u8]) -> Self {
        Self { memory, length: 0, is_spoilt: false }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.memory[..self.length]
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub fn is_full(&self) -> bool {
        self.length == self.memory.len()
    }

    pub fn clear(&mut self) {
        (self.length, self.is_spoilt) = (0, false);
    }

    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }

    pub fn push(&mut self, byte: u8) {
        match self.memory.get_mut(self.length) {
            Some(slot) => (*slot, self.length) = (byte, self.length + 1),
            None => self.is_spoilt = true,
        }
    }

    pub fn replace(&mut self, bytes: &[u8]) {
        self.clear();
        bytes.iter().for_each(|&byte| self.push(byte));
    }
}

impl fmt::Write for Buffer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.bytes().for_each(|byte| self.push(byte));
        if self.is_spoilt { Err(fmt::Error) } else { Ok(()) }
    }
}
