//! A run folder, locked for one writer. Whatever `append` accepts is on the disk.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::log::{event_line, header_line};
use super::{Event, Log, Run};
use crate::error::Result;

const RECORD: &str = "run.jsonl";
/// A file of its own, because on Windows a lock also shuts out readers.
const LOCK: &str = "lock";

pub struct Folder {
    pub path: PathBuf,
    pub id: String,
    file: File,
    length: u64,
    /// What must come before the next event: the header, or a line end that is missing.
    owed: String,
    _lock: File,
}

impl Folder {
    /// Where a study file's run goes unless the user says otherwise.
    pub fn beside(study: &Path) -> PathBuf {
        study.with_extension("run")
    }

    pub fn exists(path: &Path) -> bool {
        path.join(RECORD).is_file()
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
        let trouble =
            |error: io::Error| failed!("cannot use the run folder {}: {error}", path.display());
        fs::create_dir_all(path).map_err(trouble)?;
        let mut options = File::options();
        options.read(true).write(true).create(true).truncate(false);
        let lock = options.open(path.join(LOCK)).map_err(trouble)?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => failed!("{} is in use by another paretino", path.display()),
            TryLockError::Error(error) => trouble(error),
        })?;
        let (record, mut bytes) = (path.join(RECORD), Vec::new());
        let mut file = options.open(&record).map_err(trouble)?;
        file.read_to_end(&mut bytes).map_err(trouble)?;
        let log = Log::parse(&bytes, &record.display().to_string())?;
        let id = log.id.clone().unwrap_or_else(|| format!("{:016x}", fastrand::u64(..)));
        let unended = bytes[..log.sound].last().is_some_and(|&byte| byte != b'\n');
        let mut owed = if unended { "\n".to_owned() } else { String::new() };
        if log.id.is_none() {
            owed += &header_line(&id);
            sync_names(path);
        }
        let sound = log.sound;
        let run = if log.is_empty() { None } else { Some(log.replay()?) };
        if sound < bytes.len() {
            note!("{}: its last line was cut short, and is dropped", record.display());
            file.set_len(sound as u64).map_err(trouble)?;
        }
        Ok((Self { path: path.to_owned(), id, file, length: sound as u64, owed, _lock: lock }, run))
    }

    pub fn append(&mut self, events: &[Event]) -> Result<()> {
        let text = self.owed.clone() + &events.iter().map(event_line).collect::<String>();
        let written = (self.file.seek(SeekFrom::Start(self.length)))
            .and_then(|_| self.file.write_all(text.as_bytes()))
            .and_then(|()| self.file.sync_data());
        if let Err(error) = written {
            // If this fails too, the next reader drops the torn line.
            let _ = self.file.set_len(self.length);
            return Err(failed!("cannot write {}: {error}", self.path.join(RECORD).display()));
        }
        self.length += text.len() as u64;
        self.owed.clear();
        Ok(())
    }
}

/// Makes the new folder and file themselves survive a power cut, where the system has a way to.
fn sync_names(folder: &Path) {
    for folder in [folder, &folder.join("..")] {
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
    }
}
