//! A file that a study was read from, and whether it has been saved since.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::text::stamp;

#[derive(Clone)]
pub struct Stamp {
    pub path: PathBuf,
    seen: Option<(u64, SystemTime)>,
}

impl Stamp {
    /// Before the file is read, so that no save is missed.
    pub fn of(path: &Path) -> Self {
        Self { path: path.to_owned(), seen: stamp(path) }
    }

    /// For a study that was given as text, and may be kept there later.
    pub fn unread(path: &Path) -> Self {
        Self { path: path.to_owned(), seen: None }
    }

    /// One that is gone does not count: some editors remove a file to save it.
    pub fn is_outdated(&self) -> bool {
        stamp(&self.path).is_some_and(|now| Some(now) != self.seen)
    }
}
