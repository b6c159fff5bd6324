//! The second half of the flash chip. No code can run from it while it is written, so the ROM does
//! that with interrupts off, one page or sector at a time: USB is served in between.

use core::ops::Range;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use rp2040_flash::flash;

const MAPPED_AT: usize = 0x1000_0000;
const REGION: Range<usize> = 0x1010_0000..0x1020_0000;
const START: u32 = (REGION.start - MAPPED_AT) as u32;
const PAGE: usize = 256;

pub struct JournalSectors;

/// The RP2040 has no number of its own.
pub fn unique_id() -> u64 {
    let mut id = [0; 8];
    // SAFETY: interrupts are off, and the second core and DMA are never started.
    cortex_m::interrupt::free(|_| unsafe { flash::flash_unique_id(&mut id, true) });
    u64::from_be_bytes(id)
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
    const WRITE_SIZE: usize = 32;
    const ERASE_SIZE: usize = 4096;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        for sector in (from..to).step_by(Self::ERASE_SIZE) {
            // SAFETY: as in `unique_id`; and the sector is the journal's.
            cortex_m::interrupt::free(|_| unsafe {
                flash::flash_range_erase(START + sector, Self::ERASE_SIZE as u32, true)
            });
        }
        Ok(())
    }

    /// The ROM programs whole pages. A byte of ones leaves its cell as it is.
    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        let offsets = (offset as usize..).step_by(Self::WRITE_SIZE);
        for (offset, unit) in offsets.zip(bytes.chunks(Self::WRITE_SIZE)) {
            let (mut page, within) = ([0xff; PAGE], offset % PAGE);
            page[within..within + unit.len()].copy_from_slice(unit);
            // SAFETY: as in `unique_id`; the page is the journal's, and its bytes are in RAM.
            cortex_m::interrupt::free(|_| unsafe {
                flash::flash_range_program(START + (offset - within) as u32, &page, true)
            });
        }
        Ok(())
    }
}
