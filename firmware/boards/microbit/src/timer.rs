//! TIMER0 as the count of cycles: this Cortex-M0 has no SysTick.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use board_support::Clock;
use cortex_m::peripheral::NVIC;
use nrf51_pac::{Interrupt, TIMER0, interrupt};

pub const HERTZ: u32 = 16_000_000;
/// Each period ends a sleep, so that the watchdog is fed.
const PERIOD: u32 = HERTZ / 10;

static PERIODS: AtomicU32 = AtomicU32::new(0);

pub struct Timer {
    timer: TIMER0,
    clock: Clock,
}

impl Timer {
    pub fn new(timer: TIMER0) -> Self {
        timer.bitmode.write(|w| w.bitmode()._32bit());
        timer.shorts.write(|w| w.compare0_clear().enabled());
        timer.intenset.write(|w| w.compare0().set());
        // SAFETY: the values are in range, 1 triggers a task, and no critical section rests on the mask.
        unsafe {
            timer.prescaler.write(|w| w.prescaler().bits(0));
            timer.cc[0].write(|w| w.bits(PERIOD));
            timer.tasks_start.write(|w| w.bits(1));
            NVIC::unmask(Interrupt::TIMER0);
        }
        Self { timer, clock: Clock::new(&PERIODS, PERIOD) }
    }

    pub fn now(&mut self) -> u64 {
        self.clock.now(|| {
            // SAFETY: 1 triggers a task.
            self.timer.tasks_capture[1].write(|w| unsafe { w.bits(1) });
            self.timer.cc[1].read().bits()
        })
    }
}

#[interrupt]
fn TIMER0() {
    // SAFETY: only this handler touches the event.
    unsafe { &*TIMER0::ptr() }.events_compare[0].reset();
    PERIODS.store(PERIODS.load(Relaxed).wrapping_add(1), Relaxed);
}
