//! `stop`, which has any other process that drives the board let go of it.

use std::path::Path;
use std::time::{Duration, Instant};

use super::Output;
use super::run::conclude;
use super::target::Target;
use crate::device::{Device, unstopped};
use crate::error::{Kind, Result};
use crate::interrupt::{GLANCE, Request};
use crate::record::Folder;

/// How long the other process has to take the request, and then to end. It may wait out a suggestion.
const HEARING: Duration = Duration::from_secs(3);
const ENDING: Duration = Duration::from_secs(60);

pub fn stop(target: &Target, out: Output) -> Result<()> {
    // No fault in the study file or the folder may stand between an operator and a stop.
    stop_board(target).map_err(|error| {
        unstopped(error, "if another `paretino` has the port, Ctrl-C there stops it")
    })?;
    note!("the board has stopped, and its outputs are safe");
    if Folder::is_in_use(&target.folder()) {
        let error = failed!("the other paretino goes on, and may drive a rig from this PC");
        return Err(unstopped(error, "Ctrl-C there stops it"));
    }
    let mut study = target.open()?;
    study.turn(|study| study.session.stop_onboard())?;
    conclude(study.session, "stopped by hand".to_owned(), target, out)
}

/// Only the board's own word counts, whoever has stopped it.
fn stop_board(target: &Target) -> Result<()> {
    let folder = target.folder();
    let request = Folder::is_in_use(&folder).then(|| Request::make(&folder)).flatten();
    let outcome = Device::stop_at(&target.address);
    let has_ended = request.is_some_and(|request| await_end(&request, &folder));
    match outcome {
        Err(error) if error.kind == Kind::Lost && has_ended => Device::stop_at(&target.address),
        outcome => outcome,
    }
}

fn await_end(request: &Request, folder: &Path) -> bool {
    note!("{} is in use by another paretino, which is asked to stop", folder.display());
    let start = Instant::now();
    while Folder::is_in_use(folder) {
        if start.elapsed() > if request.is_heard() { ENDING } else { HEARING } {
            return false;
        }
        std::thread::sleep(GLANCE);
    }
    true
}
