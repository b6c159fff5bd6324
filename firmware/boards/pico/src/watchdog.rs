//! The watchdog, which is also the only way to reset all of the chip.

use rp2040_hal::pac::{PSM, WATCHDOG, watchdog};

/// 4 s: ten times the longest erase. It counts down twice a microsecond (erratum RP2040-E1).
const LOAD: u32 = 8_000_000;
/// Every block but the two oscillators.
const BLOCKS: u32 = 0x1_fffc;

fn registers() -> &'static watchdog::RegisterBlock {
    // SAFETY: once the clocks run, only this file uses the watchdog.
    unsafe { &*WATCHDOG::ptr() }
}

fn choose_blocks() {
    // SAFETY: each bit names a block, and nothing else uses this register.
    unsafe { PSM::steal().wdsel().write(|w| w.bits(BLOCKS)) };
}

pub fn start() {
    choose_blocks();
    feed();
    registers().ctrl().modify(|_, w| w.enable().set_bit());
}

pub fn feed() {
    // SAFETY: the count fits its 24 bits.
    registers().load().write(|w| unsafe { w.bits(LOAD) });
}

pub fn reset() -> ! {
    choose_blocks();
    loop {
        registers().ctrl().modify(|_, w| w.trigger().set_bit());
    }
}
