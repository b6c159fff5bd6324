//! Ctrl-C and its kin, as a flag that every wait looks at, so that a rig is made safe on the way out.

#[cfg(windows)]
pub mod windows;

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, TERM_SIGNALS};

use crate::error::Result;

/// The longest that any wait goes without looking.
pub const GLANCE: Duration = Duration::from_millis(20);

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on these signals set the flag instead of ending the process.
pub fn catch() -> Result<()> {
    #[cfg(windows)]
    windows::catch()?;
    let mut signals = TERM_SIGNALS.to_vec();
    signals.extend(PLATFORM_SIGNALS);
    signals.into_iter().try_for_each(|signal| {
        signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize)
            .map(drop)
            .map_err(|error| failed!("cannot catch signal {signal}: {error}"))
    })
}

/// A closed terminal, and a file that has reached its size limit.
#[cfg(unix)]
const PLATFORM_SIGNALS: [i32; 2] = [signal_hook::consts::SIGHUP, signal_hook::consts::SIGXFSZ];
#[cfg(not(unix))]
const PLATFORM_SIGNALS: [i32; 0] = [];

/// As if by Ctrl-C.
pub fn set(is_set: bool) {
    SIGNAL.store(if is_set { SIGINT as usize } else { 0 }, SeqCst);
}

pub fn check() -> Result<()> {
    if SIGNAL.load(SeqCst) == 0 { Ok(()) } else { Err(failed!("interrupted")) }
}

/// Whether it was Ctrl-C. If so the flag is cleared, so that the device can be told to stop.
pub fn take_ctrl_c() -> bool {
    SIGNAL.compare_exchange(SIGINT as usize, 0, SeqCst, SeqCst).is_ok()
}

pub fn sleep(duration: Duration) -> Result<()> {
    let start = Instant::now();
    while let Some(left) = duration.checked_sub(start.elapsed()) {
        check()?;
        std::thread::sleep(left.min(GLANCE));
    }
    Ok(())
}
