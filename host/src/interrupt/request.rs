//! How `paretino stop` reaches a process that has the board's port: by a file in the run folder.
//!
//! Whoever removes the file has the request: the listener to obey it, or its maker to take it back.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};

const FILE: &str = "stop.request";

struct Listener {
    file: PathBuf,
    has_heard: bool,
}

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// Meanwhile a request in this folder counts as Ctrl-C, on this thread alone.
pub fn listening<T>(folder: Option<&Path>, work: impl FnOnce() -> T) -> T {
    LISTENER.set(folder.map(|folder| Listener { file: folder.join(FILE), has_heard: false }));
    let outcome = work();
    LISTENER.set(None);
    outcome
}

pub(super) fn has_come() -> bool {
    LISTENER.with_borrow_mut(|listener| {
        listener.as_mut().is_some_and(|Listener { file, has_heard }| {
            *has_heard |= fs::remove_file(file).is_ok();
            *has_heard
        })
    })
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
