//! Bringing a device to where the run stands, at the start and after any trouble.

use std::time::Instant;

use paretino_core::REVISION;
use paretino_firmware::wire::{Quoted, code};

use super::Session;
use crate::device::{BETWEEN_CONNECTIONS, Device, RECONNECTING, RigState, board_in, is_board};
use crate::error::{Error, Kind, Result};
use crate::interrupt;
use crate::mirror::Part;
use crate::record::Event;

/// A board that fails so often at one request will not get over it.
const MOST_RECOVERIES: usize = 5;

/// What may be done to a device that holds another study.
#[derive(Debug, Clone, Copy, Default, clap::Args)]
pub struct Takeover {
    /// Erase another study that the board holds
    #[arg(long, requires = "port")]
    pub overwrite: bool,
    /// Copy the measurements of the board's study into this run, then take the board over
    #[arg(long, requires = "port", conflicts_with = "overwrite")]
    pub adopt: bool,
}

impl Session {
    /// Makes sure of a device that is in step with the run, and not running by itself.
    pub fn connect(&mut self) -> Result<()> {
        if self.device.is_none() && self.join()? {
            let name = self.device()?.name();
            return Err(failed!("{name} is measuring by itself; `paretino stop` stops it"));
        }
        Ok(())
    }

    /// For a step that is recorded with or without a device. The error is for afterwards.
    pub fn connect_if_board(&mut self) -> Result<()> {
        let connected = if self.address.port.is_some() { self.connect() } else { Ok(()) };
        connected.map_err(|error| {
            self.device = None;
            error.with_advice("the step is recorded, and the board hears of it next time")
        })
    }

    /// As `connect`, but it says whether the device is running by itself, and lets it.
    pub(super) fn join(&mut self) -> Result<bool> {
        self.device = Some(Device::connect(&self.address)?);
        let running = self
            .synchronise()
            .or_else(|error| self.recover(error).and_then(|()| self.is_running()));
        self.has_joined |= running.is_ok();
        running.inspect_err(|_| self.device = None)
    }

    /// Any blank board can suggest, but only this one has the rig. It holds until the port is freed.
    pub(super) fn keep_to_board(&mut self) -> Result<()> {
        self.address.board = Some(board_in(&self.device()?.identity).to_owned());
        Ok(())
    }

    pub(super) fn device(&mut self) -> Result<&mut Device> {
        self.device.as_mut().ok_or_else(|| Error::new(Kind::Lost, "there is no device"))
    }

    /// Does something, and again after each loss of the device.
    pub(super) fn persist<T>(&mut self, mut step: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        for _ in 0..MOST_RECOVERIES {
            match step(self) {
                Err(error) => self.recover(error)?,
                done => return done,
            }
        }
        step(self)
    }

    /// Gets over the loss or restart of the device, or passes on any other error.
    pub(super) fn recover(&mut self, mut error: Error) -> Result<()> {
        let (start, mut said) = (Instant::now(), false);
        while matches!(error.kind, Kind::Lost | Kind::Refused(code::STORAGE_FAILED)) {
            self.device = None;
            if start.elapsed() > RECONNECTING {
                return Err(error.with_advice("nothing is lost: the same command resumes the run"));
            } else if std::mem::replace(&mut said, true) {
                interrupt::sleep(BETWEEN_CONNECTIONS)?;
            } else {
                note!("{error}; connecting again");
            }
            let connected = Device::connect(&self.address).map(|device| self.device = Some(device));
            match connected.and_then(|()| self.synchronise()) {
                Ok(_) => return Ok(()),
                Err(next) => (error, self.device) = (next, None),
            }
        }
        Err(error)
    }

    /// A board on a network, or with a second port, may have been given another study with no break in the link.
    pub(super) fn require_own_study(&mut self) -> Result<()> {
        let device = self.device()?;
        if device.is_built_in() {
            return Ok(());
        }
        let (name, tag) = (device.name(), device.held()?.tag);
        if self.is_complete(&tag) {
            return Ok(());
        }
        self.device = None;
        // Not a loss: restoring it could start a rig that someone has just stopped.
        Err(failed!("{name} no longer holds this run: another program has cleared or taken it"))
    }

    /// Reads back what a board has done, and stops it, before the study changes.
    pub(super) fn collect_under_old_definition(&mut self) -> Result<()> {
        self.device = Some(Device::connect(&self.address)?);
        let held = self.device()?.held()?;
        if self.is_complete(&held.tag) {
            self.stop_and_read_back()?;
        }
        self.device = None;
        Ok(())
    }

    fn stop_and_read_back(&mut self) -> Result<()> {
        if self.is_running()? {
            note!("the board is stopped, since the run has changed");
            self.device()?.order("RIG:STOP")?;
        }
        self.read_back(1).map(drop)
    }

    pub(super) fn is_running(&mut self) -> Result<bool> {
        Ok(self.device()?.rig_state()? == RigState::Running)
    }

    /// Returns whether the device is running by itself.
    fn synchronise(&mut self) -> Result<bool> {
        let (id, held) = (self.id.clone(), self.device()?.held()?);
        // A flag is for the study that the user knew of, not for a board that is swapped in later.
        let takeover = std::mem::take(&mut self.takeover);
        if self.is_complete(&held.tag) {
            let running = self.is_running()?;
            if self.read_back(1)? && held.tag == self.tag() && (running || self.inherits_alike()?) {
                return self.note_device().map(|()| running);
            } else if running {
                self.stop_and_read_back()?;
            }
        } else if takeover.adopt && held.tag != id {
            self.rescue_rig_state(false)?;
            self.device()?.order("RIG:STOP")?;
            self.adopt()?;
        } else if !takeover.overwrite {
            self.device()?.require_free(|tag| tag == id).map_err(|error| match error.kind {
                Kind::Failed => error.with_advice("--adopt copies its measurements into this run"),
                _ => error,
            })?;
        }
        self.rescue_rig_state(self.is_complete(&held.tag))?;
        self.restore()?;
        self.was_restored = true;
        self.note_device().map(|()| false)
    }

    /// Clears the device and gives it the whole run. Until the end its tag is the run's id alone,
    /// so that a half-restored board is known as ours, but not believed.
    fn restore(&mut self) -> Result<()> {
        let (id, tag, definition) = (self.id.clone(), self.tag(), self.run.definition().clone());
        let revision = self.device()?.revision;
        let history = self.run.history(revision);
        let device = self.device()?;
        device.request("STUD:CLE")?;
        let name = device.name();
        let mut send = |command: &str| device.request(command).map(drop);
        let mut script = definition.script().into_iter().enumerate();
        let described = script.try_for_each(|(index, (part, command))| {
            send(&command).map_err(|error| match (&part, error.kind) {
                (Part::Candidate(rows), Kind::Refused(code::TOO_LARGE)) => {
                    let all = definition.candidates.len();
                    error.with_advice(format_args!(
                        "{rows} of its {all} candidates would fit, and fewer beside its probes"
                    ))
                }
                _ => refused_at(error, definition.name_of(&part)),
            })?;
            if index == 0 { send(&format!("STUD:TAG {}", Quoted(&id))) } else { Ok(()) }
        });
        let restored = described
            .and_then(|()| send("STUD:CHEC?"))
            .and_then(|()| history.iter().try_for_each(|command| send(command)))
            .and_then(|()| send(&format!("STUD:TAG {}", Quoted(&tag))));
        restored.map_err(|error| {
            if error.is_refusal() {
                // What is left would only stand in the way of the next study.
                let _ = send("STUD:CLE");
            }
            refused_at(error, name)
        })
    }

    fn inherits_alike(&mut self) -> Result<bool> {
        let outputs = self.run.study().output_count();
        let theirs = self.device()?.inheritance(outputs)?;
        Ok(theirs.revision != REVISION || theirs == self.run.inheritance())
    }

    fn note_device(&mut self) -> Result<()> {
        let identity = self.device()?.identity.clone();
        let earlier = self.run.events().iter().rev().filter_map(|event| match event {
            Event::Device { identity } => Some(identity.as_str()),
            _ => None,
        });
        if earlier.clone().next() == Some(&identity) {
            return Ok(());
        }
        let now = board_in(&identity);
        if let Some(last) = earlier.map(board_in).find(|board| is_board(board))
            && is_board(now)
            && last != now
        {
            note!(
                "warning: this run was last on the board {last}, and this is {now}; any rig on that \
                 one is not stopped, and what it has measured since is not collected"
            );
        }
        self.store(Event::Device { identity })
    }

    /// The run's id, and a checksum of its definition.
    pub(super) fn tag(&self) -> String {
        let commands = self.run.definition().script().into_iter().map(|(_, command)| command);
        format!("{}:{}", self.id, crate::text::checksum(commands))
    }

    /// Whether a tag is that of this run, under any of its definitions.
    fn is_complete(&self, tag: &str) -> bool {
        tag.split_once(':').is_some_and(|(id, _)| id == self.id)
    }
}

fn refused_at(error: Error, place: String) -> Error {
    if error.is_refusal() { error.at(place) } else { error }
}
