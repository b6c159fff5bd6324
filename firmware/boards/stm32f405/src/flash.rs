//! The last two sectors of flash.

use core::ops::Range;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use stm32f4xx_hal::flash::{Error, FlashExt};
use stm32f4xx_hal::pac::FLASH;

const FLASH_START: usize = 0x0800_0000;
const REGION: Range<usize> = 0x080c_0000..0x0810_0000;
const FIRST_SECTOR: u8 = 10;

pub struct JournalSectors(pub FLASH);

impl JournalSectors {
    /// The data cache may still hold what stood there before.
    fn settle(&mut self, result: Result<(), Error>) -> Result<(), NorFlashErrorKind> {
        self.0.acr().modify(|_, w| w.dcen().clear_bit());
        self.0.acr().modify(|_, w| w.dcrst().set_bit());
        self.0.acr().modify(|_, w| w.dcrst().clear_bit().dcen().set_bit());
        result.or(Err(NorFlashErrorKind::Other))
    }
}

impl ErrorType for JournalSectors {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for JournalSectors {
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

impl NorFlash for JournalSectors {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = 128 * 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        let sector = |offset: u32| FIRST_SECTOR + (offset as usize / Self::ERASE_SIZE) as u8;
        let result = (sector(from)..sector(to)).try_for_each(|one| self.0.unlocked().erase(one));
        self.settle(result)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        let offset = REGION.start - FLASH_START + offset as usize;
        let result = self.0.unlocked().program(offset, bytes.iter());
        self.settle(result)
    }
}
