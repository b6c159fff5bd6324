//! The pages of flash above the program.

use core::ops::Range;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use nrf51_pac::NVMC;

const REGION: Range<usize> = 192 * 1024..256 * 1024;

pub struct JournalPages(pub NVMC);

impl JournalPages {
    fn wait(&self) {
        while self.0.ready.read().ready().is_busy() {}
    }
}

impl ErrorType for JournalPages {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for JournalPages {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        // SAFETY: the region is flash.
        unsafe { board_support::read_flash(REGION, offset, bytes) };
        Ok(())
    }

    fn capacity(&self) -> usize {
        REGION.len()
    }
}

impl NorFlash for JournalPages {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        self.0.config.write(|w| w.wen().een());
        for page in (from..to).step_by(Self::ERASE_SIZE) {
            // SAFETY: the page is in the region, which holds no code.
            self.0.erasepage().write(|w| unsafe { w.bits(REGION.start as u32 + page) });
            self.wait();
        }
        self.0.config.write(|w| w.wen().ren());
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        self.0.config.write(|w| w.wen().wen());
        for (word, address) in
            bytes.as_chunks().0.iter().zip(REGION.skip(offset as usize).step_by(4))
        {
            let place = core::ptr::with_exposed_provenance_mut::<u32>(address);
            // SAFETY: the word is aligned and in the region, which holds no code.
            unsafe { place.write_volatile(u32::from_le_bytes(*word)) };
            self.wait();
        }
        self.0.config.write(|w| w.wen().ren());
        Ok(())
    }
}
