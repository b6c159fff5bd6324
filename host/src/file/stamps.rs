//! The tables that a study was read with, and whether any has been saved since.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::text::stamp;

#[derive(Clone, Default)]
pub struct Stamps(Vec<(PathBuf, Option<(u64, SystemTime)>)>);

impl Stamps {
    /// Before the file is read, so that no save is missed.
    pub fn add(&mut self, path: &Path) {
        self.0.push((path.to_owned(), stamp(path)));
    }

    /// One that is gone does not count: some editors remove a file to save it.
    pub fn saved(&self) -> Option<&Path> {
        let is_saved =
            |(path, old): &&(PathBuf, _)| stamp(path).is_some_and(|new| Some(new) != *old);
        self.0.iter().find(is_saved).map(|(path, _)| path.as_path())
    }

    /// Takes them all as they are now.
    pub fn renew(&mut self) {
        self.0.iter_mut().for_each(|(path, old)| *old = stamp(path));
    }
}
