//! SysTick as the count of cycles.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use board_support::Clock;
use cortex_m::peripheral::{SYST, syst::SystClkSource};

pub const HERTZ: u32 = 168_000_000;
/// Each period ends a sleep, so the rig's waits are good to a millisecond.
const PERIOD: u32 = HERTZ / 1000;

static PERIODS: AtomicU32 = AtomicU32::new(0);

pub struct Timer(Clock);

impl Timer {
    pub fn new(mut systick: SYST) -> Self {
        systick.set_clock_source(SystClkSource::Core);
        systick.set_reload(PERIOD - 1);
        systick.clear_current();
        systick.enable_interrupt();
        systick.enable_counter();
        Self(Clock::new(&PERIODS, PERIOD))
    }

    pub fn now(&mut self) -> u64 {
        // It counts down, and interrupts on reaching 0.
        self.0.now(|| (PERIOD - SYST::get_current()) % PERIOD)
    }
}

#[cortex_m_rt::exception]
fn SysTick() {
    PERIODS.fetch_add(1, Relaxed);
}
