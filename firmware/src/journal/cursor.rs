//! Bytes to and from flash, in the aligned pieces that it wants.

use super::flash::{Broken, Flash};

/// The largest unit of any flash that can hold a journal.
pub const BLOCK: u32 = 32;
pub const ERASED: u8 = 0xff;

pub struct Reader<'a> {
    flash: &'a mut dyn Flash,
    block: [u8; BLOCK as usize],
    loaded: Option<u32>,
}

impl<'a> Reader<'a> {
    pub fn new(flash: &'a mut dyn Flash) -> Self {
        Self { flash, block: [0; _], loaded: None }
    }

    pub fn byte(&mut self, offset: u32) -> Result<u8, Broken> {
        let start = offset - offset % BLOCK;
        if self.loaded.take() != Some(start) {
            self.flash.fetch(start, &mut self.block)?;
        }
        self.loaded = Some(start);
        Ok(self.block[(offset % BLOCK) as usize])
    }

    pub fn word(&mut self, offset: u32) -> Result<u32, Broken> {
        (0..4).try_fold(0, |word, at| Ok(word | u32::from(self.byte(offset + at)?) << (8 * at)))
    }

    pub fn is_erased(&mut self, offset: u32, length: u32) -> Result<bool, Broken> {
        let (mut offset, end) = (offset, offset + length);
        while offset < end {
            self.byte(offset)?;
            let (start, count) = (offset % BLOCK, (BLOCK - offset % BLOCK).min(end - offset));
            if self.block[start as usize..][..count as usize].iter().any(|&byte| byte != ERASED) {
                return Ok(false);
            }
            offset += count;
        }
        Ok(true)
    }
}

/// Writes unit by unit, and reads each back.
pub struct Writer<'a> {
    flash: &'a mut dyn Flash,
    offset: u32,
    unit: [u8; BLOCK as usize],
    filled: usize,
}

impl<'a> Writer<'a> {
    pub fn new(flash: &'a mut dyn Flash, offset: u32) -> Self {
        Self { flash, offset, unit: [ERASED; _], filled: 0 }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Broken> {
        let size = self.flash.geometry().unit as usize;
        for &byte in bytes {
            *self.unit.get_mut(self.filled).ok_or(Broken)? = byte;
            self.filled += 1;
            if self.filled == size {
                self.flash.program(self.offset, &self.unit[..size])?;
                let mut stored = [0; BLOCK as usize];
                self.flash.fetch(self.offset, &mut stored[..size])?;
                if stored[..size] != self.unit[..size] {
                    return Err(Broken);
                }
                (self.offset, self.filled) = (self.offset + size as u32, 0);
            }
        }
        Ok(())
    }

    /// Pads the last unit, and returns the offset after it.
    pub fn align(&mut self) -> Result<u32, Broken> {
        while self.filled > 0 {
            self.write(&[ERASED])?;
        }
        Ok(self.offset)
    }
}
