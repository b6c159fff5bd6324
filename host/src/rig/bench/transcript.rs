//! A bench's lines in the run folder. They are written on a thread of their own, since a disk may hang.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;
use std::time::SystemTime;

const NAME: &str = "transcript.log";

enum Entry {
    Reopen,
    Line(SystemTime, String),
}

/// All is written once this has been dropped.
pub struct Transcript(Option<(Sender<Entry>, JoinHandle<()>)>);

impl Transcript {
    /// With no folder, nothing is kept.
    pub fn in_folder(folder: Option<&Path>) -> Self {
        Self(folder.map(|folder| {
            let (path, (sender, entries)) = (folder.join(NAME), channel());
            (sender, std::thread::spawn(move || write(path, entries)))
        }))
    }

    /// For each probe, in case another program has replaced the file.
    pub fn reopen(&self) {
        self.send(Entry::Reopen);
    }

    pub fn add(&self, line: &str) {
        self.send(Entry::Line(SystemTime::now(), line.to_owned()));
    }

    fn send(&self, entry: Entry) {
        let _ = self.0.as_ref().map(|(sender, _)| sender.send(entry));
    }
}

impl Drop for Transcript {
    fn drop(&mut self) {
        if let Some((sender, writer)) = self.0.take() {
            drop(sender);
            let _ = writer.join();
        }
    }
}

fn write(path: PathBuf, entries: impl IntoIterator<Item = Entry>) {
    let mut file = None;
    for entry in entries {
        let kept = match (entry, file.take()) {
            (Entry::Reopen, _) => File::options().append(true).create(true).open(&path),
            (Entry::Line(time, line), Some(mut file)) => {
                let line = format!("{} {line}\n", humantime::format_rfc3339_millis(time));
                File::write_all(&mut file, line.as_bytes()).map(|()| file)
            }
            (Entry::Line(..), None) => continue,
        };
        file = kept.inspect_err(|error| note!("cannot keep {}: {error}", path.display())).ok();
    }
}
