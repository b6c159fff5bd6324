use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// A 64-bit count of cycles, from a timer that interrupts at the end of each period.
pub struct Clock {
    periods: &'static AtomicU32,
    period: u32,
    counted: u64,
    latest: u64,
}

impl Clock {
    /// The timer's interrupt adds 1 to `periods` every `period` cycles.
    pub fn new(periods: &'static AtomicU32, period: u32) -> Self {
        Self { periods, period, counted: 0, latest: 0 }
    }

    /// `phase` reads the cycles since the period began.
    pub fn now(&mut self, phase: impl Fn() -> u32) -> u64 {
        loop {
            let (periods, phase) = (self.periods.load(Relaxed), phase());
            if periods == self.periods.load(Relaxed) {
                self.counted += u64::from(periods.wrapping_sub(self.counted as u32));
                // The timer can wrap a moment before its interrupt is taken.
                let now = self.counted * u64::from(self.period) + u64::from(phase);
                self.latest = self.latest.max(now);
                return self.latest;
            }
        }
    }
}
