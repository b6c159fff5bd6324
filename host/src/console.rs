//! Printing that cannot hold up a live rig.
//!
//! A write waits for as long as its reader does: after Ctrl-S, while text is selected in a Windows
//! console, or behind a pager or a stalled network. No trip may go unwatched meanwhile.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Past this, what the run folder has too is no longer kept for the screen.
const MOST_BYTES: usize = 32 << 20;

type Job = Box<dyn FnOnce() + Send>;

struct Backlog {
    /// Each with the memory that it holds.
    jobs: VecDeque<(usize, Job)>,
    bytes: usize,
    is_draining: bool,
    live_rigs: usize,
}

static BACKLOG: Mutex<Backlog> =
    Mutex::new(Backlog { jobs: VecDeque::new(), bytes: 0, is_draining: false, live_rigs: 0 });
static DRAINED: Condvar = Condvar::new();

fn backlog() -> MutexGuard<'static, Backlog> {
    BACKLOG.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Until this is dropped, another thread does the printing. Then all of it is waited for.
pub struct Unblocked(());

impl Unblocked {
    pub fn begin() -> Self {
        backlog().live_rigs += 1;
        Self(())
    }
}

impl Drop for Unblocked {
    fn drop(&mut self) {
        backlog().live_rigs -= 1;
        flush();
    }
}

/// Has `job` print, after all before it.
pub fn post(job: impl FnOnce() + Send + 'static) {
    enqueue(0, job)
}

/// The same for so many bytes that can be done without.
pub fn post_if_room(bytes: usize, job: impl FnOnce() + Send + 'static) {
    if backlog().bytes < MOST_BYTES {
        enqueue(bytes + size_of_val(&job) + size_of::<(usize, Job)>(), job)
    }
}

/// The same for what the next of its kind replaces.
pub fn post_if_idle(job: impl FnOnce() + Send + 'static) {
    if backlog().jobs.is_empty() {
        post(job)
    }
}

pub fn flush() {
    drop(DRAINED.wait_while(backlog(), |backlog| backlog.is_draining));
}

fn enqueue(bytes: usize, job: impl FnOnce() + Send + 'static) {
    let mut backlog = backlog();
    if backlog.live_rigs == 0 {
        drop(backlog);
        flush();
        return job();
    }
    backlog.jobs.push_back((bytes, Box::new(job)));
    backlog.bytes += bytes;
    if !std::mem::replace(&mut backlog.is_draining, true) {
        std::thread::spawn(|| std::iter::from_fn(next).for_each(|job| job()));
    }
}

fn next() -> Option<Job> {
    let mut backlog = backlog();
    let Some((bytes, job)) = backlog.jobs.pop_front() else {
        backlog.is_draining = false;
        DRAINED.notify_all();
        return None;
    };
    backlog.bytes -= bytes;
    Some(job)
}
