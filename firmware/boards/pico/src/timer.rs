//! Time. The microsecond timer goes on while interrupts are off for the flash, which SysTick's count
//! would not; SysTick only wakes the core and serves USB.

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use embedded_hal::delay::DelayNs;
use rp2040_hal::pac::TIMER;

pub const HERTZ: u32 = 125_000_000;

pub fn start_ticking(mut systick: SYST) {
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(HERTZ / 1000 - 1);
    systick.clear_current();
    systick.enable_interrupt();
    systick.enable_counter();
}

pub fn microseconds() -> u64 {
    // SAFETY: reading the raw count has no effect.
    let timer = unsafe { &*TIMER::ptr() };
    loop {
        let (high, low) = (timer.timerawh().read().bits(), timer.timerawl().read().bits());
        if high == timer.timerawh().read().bits() {
            return u64::from(high) << 32 | u64::from(low);
        }
    }
}

pub struct Delay;

impl DelayNs for Delay {
    fn delay_ns(&mut self, nanoseconds: u32) {
        let end = microseconds() + u64::from(nanoseconds.div_ceil(1000));
        crate::watchdog::feed();
        while microseconds() <= end {}
    }
}
