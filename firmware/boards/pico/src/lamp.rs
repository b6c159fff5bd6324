//! The LED: steady when idle, a slow blink while the rig is live, a fast one after a fault.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use paretino_firmware::Activity;

pub const PIN: u8 = 25;
/// The bit of the microseconds that puts it out: a period of 1.05 s, or of 0.26 s.
const SLOW: u32 = 1 << 19;
const FAST: u32 = 1 << 17;

static DARK: AtomicU32 = AtomicU32::new(0);

pub fn show(activity: Activity) {
    let dark = match activity {
        Activity::Idle => 0,
        Activity::Running => SLOW,
        _ => FAST,
    };
    DARK.store(dark, Relaxed);
}

/// For the millisecond's interrupt, so that it goes on during a suggestion.
pub fn blink() {
    crate::pins::drive(PIN, crate::timer::microseconds() as u32 & DARK.load(Relaxed) == 0);
}
