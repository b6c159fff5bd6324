//! NOR flash that keeps a trace of every byte it changes, and can stop taking writes.

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};

#[derive(Clone)]
pub struct MockFlash<const UNIT: usize = 4> {
    pub bytes: Vec<u8>,
    /// The offset and new value of each byte that was written or erased, in order.
    pub trace: Vec<(usize, u8)>,
    /// As QEMU's STM32 does: no error, and no effect.
    pub ignores_writes: bool,
}

impl<const UNIT: usize> MockFlash<UNIT> {
    pub fn holding(image: &[u8], capacity: usize) -> Self {
        let mut bytes = image.to_vec();
        bytes.resize(capacity, 0xff);
        Self { bytes, trace: Vec::new(), ignores_writes: false }
    }

    fn change(&mut self, offset: usize, value: u8) {
        if !self.ignores_writes {
            self.bytes[offset] = value;
            self.trace.push((offset, value));
        }
    }
}

impl<const UNIT: usize> ErrorType for MockFlash<UNIT> {
    type Error = NorFlashErrorKind;
}

impl<const UNIT: usize> ReadNorFlash for MockFlash<UNIT> {
    const READ_SIZE: usize = UNIT;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len()).expect("an aligned read within the flash");
        bytes.copy_from_slice(&self.bytes[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.bytes.len()
    }
}

impl<const UNIT: usize> NorFlash for MockFlash<UNIT> {
    const WRITE_SIZE: usize = UNIT;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to).expect("whole pages within the flash");
        // From the end, which keeps a stale header alive for longest.
        (from..to).rev().for_each(|offset| self.change(offset as usize, 0xff));
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        for (offset, byte) in (offset as usize..).zip(bytes) {
            self.change(offset, self.bytes[offset] & byte);
        }
        Ok(())
    }
}
