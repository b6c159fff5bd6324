//! The record's file, kept whole under its name whatever other programs do to it.
//!
//! Sync tools and editors replace a file or write it anew. A handle that was opened before then leads
//! to a file that has no name, and every write to it succeeds. So all that was written is kept in
//! memory too, and the name is checked on either side of each write.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use same_file::Handle;

use crate::error::{Error, Result};

pub const RECORD: &str = "run.jsonl";
/// A file of its own, because on Windows a lock also shuts out readers.
const LOCK: &str = "lock";

pub struct Keeper {
    folder: PathBuf,
    file: Handle,
    bytes: Vec<u8>,
    /// When the file was last written by us.
    written: Option<SystemTime>,
    /// None between a program's turns.
    lock: Option<Handle>,
}

impl Keeper {
    pub fn open(folder: &Path) -> Result<Self> {
        let lock = Some(lock(folder)?);
        let (mut file, mut bytes) =
            (open(&folder.join(RECORD)).map_err(trouble(folder))?, Vec::new());
        file.as_file_mut().read_to_end(&mut bytes).map_err(trouble(folder))?;
        if bytes.is_empty() {
            sync_names(folder);
        }
        Ok(Self { folder: folder.to_owned(), written: modified(&file), file, bytes, lock })
    }

    pub fn release(&mut self) {
        // A child that another thread is starting has the file open too, so closing it is not enough.
        let _ = self.lock.take().map(|lock| lock.as_file().unlock());
    }

    /// Takes the lock again, and says whether another has added to the record since. If anything else was
    /// done to it, the next write puts that right.
    pub fn hold(&mut self) -> Result<bool> {
        self.lock = Some(lock(&self.folder)?);
        let record = self.folder.join(RECORD);
        let is_longer = record.metadata().is_ok_and(|file| file.len() > self.bytes.len() as u64);
        Ok(is_longer && fs::read(record).is_ok_and(|found| found.starts_with(&self.bytes)))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn truncate(&mut self, length: usize) -> Result<()> {
        self.bytes.truncate(length);
        self.file.as_file().set_len(length as u64).map_err(trouble(&self.folder))?;
        self.written = modified(&self.file);
        Ok(())
    }

    /// Whatever this accepts is on the disk, under the record's name.
    pub fn append(&mut self, text: &[u8]) -> Result<()> {
        self.keep_whole()?;
        let (file, length) = (self.file.as_file_mut(), self.bytes.len());
        let written = (file.seek(SeekFrom::Start(length as u64)))
            .and_then(|_| file.write_all(text))
            .and_then(|()| file.sync_data());
        if let Err(error) = written {
            // If this fails too, the next reader drops the torn line.
            let _ = self.truncate(length);
            return Err(failed!("cannot write {}: {error}", self.folder.join(RECORD).display()));
        }
        self.bytes.extend(text);
        self.written = modified(&self.file);
        self.keep_whole()
    }

    pub fn keep_whole(&mut self) -> Result<()> {
        let is_named = |handle: &Handle, name| {
            Handle::from_path(self.folder.join(name)).is_ok_and(|it| it == *handle)
        };
        let length = self.file.as_file().metadata().map(|file| file.len() as usize).ok();
        let is_untouched = length == Some(self.bytes.len()) && modified(&self.file) == self.written;
        let is_locked = self.lock.as_ref().is_some_and(|lock| is_named(lock, LOCK));
        if is_locked && is_untouched && is_named(&self.file, RECORD) {
            return Ok(());
        }
        self.restore(is_locked).map_err(|error| match self.rescue() {
            Some(path) => {
                error.with_advice(format_args!("the whole record is in {}", path.display()))
            }
            None => error,
        })
    }

    fn restore(&mut self, is_locked: bool) -> Result<()> {
        if !is_locked {
            self.lock = Some(lock(&self.folder)?);
        }
        let record = self.folder.join(RECORD);
        let found = fs::read(&record).unwrap_or_default();
        if found != self.bytes {
            note!(
                "{} was changed or removed by another program, and is written out again",
                record.display()
            );
            if !self.bytes.starts_with(&found) {
                let aside =
                    keep_anew(&self.folder, "found", &found).map_err(trouble(&self.folder))?;
                note!("what stood in its place is kept as {}", aside.display());
            }
            let fresh = keep_anew(&self.folder, "whole", &self.bytes);
            fresh.and_then(|fresh| fs::rename(fresh, &record)).map_err(trouble(&self.folder))?;
            sync_names(&self.folder);
        }
        self.file = open(&record).map_err(trouble(&self.folder))?;
        self.written = modified(&self.file);
        Ok(())
    }

    /// A last copy, wherever one can be put.
    fn rescue(&self) -> Option<PathBuf> {
        let places = [self.folder.clone(), ".".into(), std::env::temp_dir()];
        places.iter().find_map(|place| keep_anew(place, "rescued", &self.bytes).ok())
    }
}

fn trouble(folder: &Path) -> impl Fn(io::Error) -> Error {
    move |error| failed!("cannot use the run folder {}: {error}", folder.display())
}

fn open(path: &Path) -> io::Result<Handle> {
    Handle::from_file(
        File::options().read(true).write(true).create(true).truncate(false).open(path)?,
    )
}

fn modified(file: &Handle) -> Option<SystemTime> {
    file.as_file().metadata().and_then(|file| file.modified()).ok()
}

fn lock(folder: &Path) -> Result<Handle> {
    let lock = fs::create_dir_all(folder).and_then(|()| open(&folder.join(LOCK)));
    let lock = lock.map_err(trouble(folder))?;
    lock.as_file().try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => failed!("{} is in use by another paretino", folder.display()),
        TryLockError::Error(error) => trouble(folder)(error),
    })?;
    Ok(lock)
}

pub fn is_locked(folder: &Path) -> bool {
    let tried = File::open(folder.join(LOCK)).map(|lock| lock.try_lock_shared());
    matches!(tried, Ok(Err(TryLockError::WouldBlock)))
}

/// Puts bytes on the disk as `run.WORD-N.jsonl`, under the first number that is free.
fn keep_anew(folder: &Path, word: &str, bytes: &[u8]) -> io::Result<PathBuf> {
    let mut paths = (1..).map(|number: u64| folder.join(format!("run.{word}-{number}.jsonl")));
    let path = paths.find(|path| !path.exists()).unwrap_or_default();
    let mut file = File::create_new(&path)?;
    file.write_all(bytes).and_then(|()| file.sync_data()).map(|()| path)
}

/// Makes a new folder and file themselves survive a power cut.
fn sync_names(folder: &Path) {
    [folder, &folder.join("..")].into_iter().for_each(crate::text::sync_folder);
}
