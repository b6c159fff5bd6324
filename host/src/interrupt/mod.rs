//! Ctrl-C and its kin, as a flag that every wait looks at, so that a rig is made safe on the way out.

mod request;
#[cfg(windows)]
pub mod windows;

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

pub use request::{Request, listening, spawn};
#[cfg(unix)]
use signal_hook::consts;
use signal_hook::consts::{SIGINT, TERM_SIGNALS};
use signal_hook::flag;

use crate::error::{Error, Result};

/// The longest that any wait goes without looking.
pub const GLANCE: Duration = Duration::from_millis(20);

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// Whether Ctrl-C has come since a stop began. It is set before `SIGNAL`, which leads to that stop.
static IS_PRESSED_AGAIN: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

thread_local! {
    static IS_STOPPING: Cell<bool> = const { Cell::new(false) };
}

/// From now on these signals set the flag instead of ending the process.
pub fn catch() -> Result<()> {
    #[cfg(windows)]
    windows::catch()?;
    flag::register(SIGINT, IS_PRESSED_AGAIN.clone()).map_err(refused(SIGINT))?;
    TERM_SIGNALS.iter().chain(&PLATFORM_SIGNALS).try_for_each(flag_on)
}

/// Likewise Ctrl-Z, and a read of the terminal from the background. A bench would stay live with nothing watching it.
pub fn catch_suspension() -> Result<()> {
    #[cfg(unix)]
    {
        allow_background_writes();
        [consts::SIGTSTP, consts::SIGTTIN].iter().try_for_each(flag_on)?;
    }
    Ok(())
}

/// If it were caught, the write that raised it would be tried again, and raise it for ever.
#[cfg(unix)]
#[allow(unsafe_code, reason = "neither std nor signal-hook can ignore a signal")]
fn allow_background_writes() {
    // SAFETY: no handler is installed, and none of ours is replaced.
    unsafe { libc::signal(libc::SIGTTOU, libc::SIG_IGN) };
}

fn flag_on(&signal: &i32) -> Result<()> {
    flag::register_usize(signal, SIGNAL.clone(), signal as usize).map(drop).map_err(refused(signal))
}

fn refused(signal: i32) -> impl Fn(std::io::Error) -> Error {
    move |error| failed!("cannot catch signal {signal}: {error}")
}

/// A closed terminal, a limit on files or time, and others that would end the process at once.
#[cfg(unix)]
const PLATFORM_SIGNALS: [i32; 6] = [
    consts::SIGHUP,
    consts::SIGXFSZ,
    consts::SIGXCPU,
    consts::SIGALRM,
    consts::SIGUSR1,
    consts::SIGUSR2,
];
#[cfg(not(unix))]
const PLATFORM_SIGNALS: [i32; 0] = [];

/// As if by Ctrl-C.
pub fn set(is_set: bool) {
    IS_PRESSED_AGAIN.store(is_set, SeqCst);
    SIGNAL.store(if is_set { SIGINT as usize } else { 0 }, SeqCst);
}

pub fn check() -> Result<()> {
    let is_interrupted = match IS_STOPPING.get() {
        true => IS_PRESSED_AGAIN.load(SeqCst),
        false if request::has_come() => return Err(failed!("stopped by `paretino stop`")),
        false => SIGNAL.load(SeqCst) != 0,
    };
    if is_interrupted { Err(failed!("interrupted")) } else { Ok(()) }
}

/// As `check`, but only for what a person does to stop a rig: Ctrl-C, or `paretino stop`.
pub fn check_operator() -> Result<()> {
    if SIGNAL.load(SeqCst) == SIGINT as usize || request::has_come() { check() } else { Ok(()) }
}

/// For stopping a board, which only a new Ctrl-C cuts short. The flag stays set, since other threads
/// may have rigs to stop too.
pub fn despite<T>(stop: impl FnOnce() -> T) -> T {
    let was_stopping = IS_STOPPING.replace(true);
    if !was_stopping {
        IS_PRESSED_AGAIN.store(false, SeqCst);
    }
    let outcome = stop();
    IS_STOPPING.set(was_stopping);
    outcome
}

pub fn sleep(duration: Duration) -> Result<()> {
    let start = Instant::now();
    while let Some(left) = duration.checked_sub(start.elapsed()) {
        check()?;
        std::thread::sleep(left.min(GLANCE));
    }
    Ok(())
}
