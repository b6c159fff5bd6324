//! How `paretino stop` reaches a process that drives a rig: by a file in the run folder.
//!
//! Whoever removes the file has the request: the listener to obey it, or its maker to take it back.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::JoinHandle;

use super::GLANCE;

const FILE: &str = "stop.request";

thread_local! {
    static HAS_HEARD: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// Meanwhile a request in this folder counts as Ctrl-C, on this thread and on those that it [`spawn`]s.
pub fn listening<T>(folder: Option<&Path>, work: impl FnOnce() -> T) -> T {
    let Some(file) = folder.map(|folder| folder.join(FILE)) else { return work() };
    let take = || fs::remove_file(&file).is_ok();
    let has_heard = Arc::new(AtomicBool::new(take()));
    let _outer = Restore(HAS_HEARD.replace(Some(has_heard.clone())));
    // The work may be long in a caller's hands, and a slow disk must not hold up the watch on a trip.
    std::thread::scope(|scope| {
        let (_is_working, end) = channel::<()>();
        scope.spawn(move || {
            while end.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {
                has_heard.fetch_or(take(), SeqCst);
            }
        });
        work()
    })
}

/// A caller's function may run another study, or panic.
struct Restore(Option<Arc<AtomicBool>>);

impl Drop for Restore {
    fn drop(&mut self) {
        HAS_HEARD.set(self.0.take());
    }
}

/// A thread that hears what this one does.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> JoinHandle<()> {
    let has_heard = HAS_HEARD.with_borrow(Clone::clone);
    std::thread::spawn(move || {
        HAS_HEARD.set(has_heard);
        work()
    })
}

pub(super) fn has_come() -> bool {
    HAS_HEARD.with_borrow(|has_heard| has_heard.as_ref().is_some_and(|it| it.load(SeqCst)))
}

/// It is taken back when this is dropped.
pub struct Request(PathBuf);

impl Request {
    pub fn make(folder: &Path) -> Option<Self> {
        let file = folder.join(FILE);
        fs::write(&file, "").ok().map(|()| Self(file))
    }

    pub fn is_heard(&self) -> bool {
        !self.0.exists()
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
