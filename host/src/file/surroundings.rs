//! What a study is read beside: its tables, and the run that it has had so far.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use super::Stamp;
use crate::error::Result;
use crate::study::Definition;
use crate::text;

/// Tables that a program has handed over, by the names under which the study knows them.
pub type Attached = BTreeMap<String, Vec<u8>>;

pub struct Surroundings<'a> {
    /// Where its paths start from.
    pub folder: &'a Path,
    pub attached: &'a Attached,
    /// Where a file can be read in two ways, it is read as this run had it.
    pub recorded: Option<&'a Definition>,
    /// Those that have been read from the disk.
    pub tables: RefCell<Vec<Stamp>>,
}

impl Surroundings<'_> {
    /// A table's bytes, and its name for messages.
    pub fn read(&self, name: &str) -> Result<(Cow<'_, [u8]>, String)> {
        if let Some(bytes) = self.attached.get(name) {
            return Ok((bytes.into(), name.to_owned()));
        }
        let path = self.folder.join(name);
        self.tables.borrow_mut().push(Stamp::of(&path));
        Ok((text::read(&path)?.into(), path.display().to_string()))
    }

    pub fn had_categories(&self, name: &str) -> bool {
        let mut setpoints = self.recorded.iter().flat_map(|recorded| &recorded.setpoints);
        setpoints.any(|setpoint| setpoint.name == name && setpoint.categories().is_some())
    }
}
