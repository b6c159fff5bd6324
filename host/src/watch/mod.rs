//! A run's page, served while the run goes on. Nothing here writes to its folder or takes its lock.

mod now;
mod server;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use now::Now;
use server::Server;

use crate::error::Result;
use crate::file;
use crate::record::{Folder, Notes};
use crate::report::Report;
use crate::session::Review;

const BETWEEN_LOOKS: Duration = Duration::from_millis(250);
/// A run that is started at the same moment has so long to make its folder.
const PATIENCE: Duration = Duration::from_secs(2);

/// The run as it was last read.
struct Edition {
    version: String,
    html: String,
    update: String,
    now: Now,
}

/// The latest edition, and why there is no later one, if something is wrong.
type Latest = Arc<Mutex<(Arc<Edition>, Option<String>)>>;

pub struct Watch {
    folder: PathBuf,
    stamp: Stamp,
    tables: Vec<file::Stamp>,
    latest: Latest,
    pub url: String,
}

impl Watch {
    /// Serves on this port of the loopback address; with 0, on any that is free.
    pub fn start(folder: &Path, port: u16) -> Result<Self> {
        let start = Instant::now();
        while Folder::read(folder).is_ok_and(|log| log.is_empty()) || !Folder::exists(folder) {
            if start.elapsed() > PATIENCE {
                break;
            }
            std::thread::sleep(BETWEEN_LOOKS);
        }
        let (stamp, mut tables) = (stamp(folder), Vec::new());
        let latest = Arc::new(Mutex::new((Arc::new(edition(folder, &mut tables)?), None)));
        let server = Server::bind(port, latest.clone())?;
        let url = server.url();
        std::thread::spawn(move || server.serve());
        Ok(Self { folder: folder.to_owned(), stamp, tables, latest, url })
    }

    /// Until the process is ended.
    pub fn keep_current(mut self) -> ! {
        let mut pause = BETWEEN_LOOKS;
        loop {
            std::thread::sleep(pause);
            let (stamp, start) = (stamp(&self.folder), Instant::now());
            if stamp != self.stamp || self.tables.iter().any(file::Stamp::is_outdated) {
                let outcome = edition(&self.folder, &mut self.tables);
                let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
                match outcome {
                    Ok(edition) => *latest = (Arc::new(edition), None),
                    Err(error) => latest.1 = Some(error.to_string()),
                }
                self.stamp = stamp;
            }
            // The run itself needs the processor more.
            pause = start.elapsed().max(BETWEEN_LOOKS);
        }
    }
}

/// A table that cannot be read is still watched, until it is mended.
fn edition(folder: &Path, tables: &mut Vec<file::Stamp>) -> Result<Edition> {
    tables.iter_mut().for_each(|table| *table = file::Stamp::of(&table.path));
    let mut review = Review::of(folder)?;
    if let Some(own) = review.tables.take() {
        *tables = own;
    }
    let (page, version) = (
        Report::of(&mut review.run, &review.times, &review.apply).page,
        format!("{:x}", fastrand::u64(..)),
    );
    Ok(Edition {
        html: page.html(Some(&version)),
        update: page.update(),
        version,
        now: Now::of(&review),
    })
}

/// The length and the time of the record and of the study file.
type Stamp = [Option<(u64, SystemTime)>; 2];

fn stamp(folder: &Path) -> Stamp {
    [Some(Folder::record(folder)), Notes::find_study(folder)].map(|path| crate::text::stamp(&path?))
}
