//! A run folder, locked for one writer. Whatever `append` accepts is on the disk.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::keeper::{self, Keeper, RECORD};
use super::log::{event_line, header_line};
use super::{Event, Log, Run};
use crate::error::Result;

pub struct Folder {
    pub path: PathBuf,
    pub id: String,
    pub keeper: Keeper,
    /// What must come before the next event: the header, or a line end that is missing.
    owed: String,
}

impl Folder {
    /// Where a study file's run goes unless the user says otherwise.
    pub fn beside(study: &Path) -> PathBuf {
        study.with_extension("run")
    }

    pub fn new_id() -> String {
        format!("{:016x}", fastrand::u64(..))
    }

    pub fn record(path: &Path) -> PathBuf {
        path.join(RECORD)
    }

    pub fn exists(path: &Path) -> bool {
        Self::record(path).is_file()
    }

    pub fn is_in_use(path: &Path) -> bool {
        keeper::is_locked(path)
    }

    /// The record as it stands, even while a run is writing it.
    pub fn read(path: &Path) -> Result<Log> {
        let record = path.join(RECORD);
        let bytes = fs::read(&record).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                input!("{} is no run folder: it has no {RECORD}", path.display())
            }
            _ => input!("cannot read {}: {error}", record.display()),
        })?;
        Log::parse(&bytes, &record.display().to_string())
    }

    /// Opens or makes a folder for writing, and gives the run that it holds.
    pub fn open(path: &Path) -> Result<(Self, Option<Run>)> {
        let mut keeper = Keeper::open(path)?;
        let (record, bytes) = (path.join(RECORD), keeper.bytes());
        let log = Log::parse(bytes, &record.display().to_string())?;
        let id = log.id.clone().unwrap_or_else(Self::new_id);
        let unended = bytes[..log.sound].last().is_some_and(|&byte| byte != b'\n');
        let mut owed = if unended { "\n".to_owned() } else { String::new() };
        if log.id.is_none() {
            owed += &header_line(&id);
        }
        let sound = log.sound;
        let run = if log.is_empty() { None } else { Some(log.replay()?) };
        if sound < bytes.len() {
            note!("{}: its last line was cut short, and is dropped", record.display());
            keeper.truncate(sound)?;
        }
        Ok((Self { path: path.to_owned(), id, keeper, owed }, run))
    }

    pub fn append(&mut self, events: &[Event]) -> Result<()> {
        let text = self.owed.clone() + &events.iter().map(event_line).collect::<String>();
        self.keeper.append(text.as_bytes())?;
        self.owed.clear();
        Ok(())
    }
}
