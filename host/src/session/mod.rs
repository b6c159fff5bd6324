//! A run with its folder and its device, kept in step.
//!
//! The folder is the truth: an event is on the disk before a device hears of it. A device adds only
//! its suggestions, and what it measured by itself.

mod apply;
mod board_rig;
mod drive;
mod faults;
mod onboard;
mod place;
mod read_back;
mod review;
mod rig_change;
mod setting;
mod steps;
mod sync;
mod trial;
mod whereabouts;

use std::path::Path;
use std::time::Instant;

pub use board_rig::BoardRig;
use paretino_firmware::wire::code;
pub use review::Review;
pub use setting::as_sent;
pub use sync::Takeover;
pub use trial::setting as trial_setting;

use crate::device::{Address, Device};
use crate::error::{Kind, Result};
use crate::file::{Overrides, StudyFile};
use crate::record::{Event, Folder, Notes, Probe, Run, SATISFIED};
use crate::study::Definition;

pub struct Session {
    pub run: Run,
    /// None for a run that is not kept.
    folder: Option<Folder>,
    /// What tells this run from any other on a board.
    id: String,
    address: Address,
    takeover: Takeover,
    /// None until it is needed, and while it is lost.
    device: Option<Device>,
    /// A fault of the board's rig that restoring it has cleared, and that has not stopped a run yet.
    cleared_fault: Option<String>,
    /// Whether the device has been restored since a run on the board last asked.
    was_restored: bool,
    /// Whether the device has ever been in step, and so is this run's to stop.
    has_joined: bool,
}

/// What came of asking.
pub enum Asked {
    Probe(Probe),
    /// There is nothing more to ask, for this reason.
    Ended(String),
}

impl Session {
    /// Opens a study's run folder, or starts one, and takes in any edit of the study.
    pub fn open(
        file: &StudyFile,
        flags: &Overrides,
        path: &Path,
        address: &Address,
        takeover: Takeover,
    ) -> Result<Self> {
        // A study that is wrong should leave no folder behind.
        let fresh = (!Folder::exists(path)).then(|| file.resolve(flags, None)).transpose()?;
        let (mut folder, earlier) = Folder::open(path)?;
        let definition = match (fresh, &earlier) {
            (Some(definition), None) => definition,
            _ => file.resolve(flags, earlier.as_ref().map(Run::definition))?,
        };
        let run = match earlier {
            Some(run) => run,
            None => folder
                .append(&[Event::Define { study: Box::new(definition.clone()) }])
                .and(Run::new(definition.clone()))?,
        };
        let mut session = Self::new(run, Some(folder), address, takeover);
        session.fit_notes_to_record()?;
        session.take_in(definition, file)?;
        Notes::remember_study(path, &file.path);
        Ok(session)
    }

    /// Goes on under this definition, which `file` now has.
    pub fn take_in(&mut self, definition: Definition, file: &StudyFile) -> Result<()> {
        if *self.run.definition() == definition {
            return Ok(());
        }
        let folder = self.folder.as_ref().map(|folder| folder.path.clone()).unwrap_or_default();
        self.redefine(definition).map_err(|error| match error.kind {
            Kind::Input => error.at(file.path.display()).with_advice(format_args!(
                "the measurements in {} would change their meaning. Undo the edit, or start \
                 another run with --out",
                folder.display()
            )),
            _ => error,
        })
    }

    /// A run that leaves nothing on the disk.
    pub fn unkept(definition: Definition, address: &Address, takeover: Takeover) -> Result<Self> {
        Ok(Self::new(Run::new(definition)?, None, address, takeover))
    }

    fn new(run: Run, folder: Option<Folder>, address: &Address, takeover: Takeover) -> Self {
        Self {
            run,
            id: folder.as_ref().map_or_else(Folder::new_id, |folder| folder.id.clone()),
            folder,
            address: address.clone(),
            takeover,
            device: None,
            cleared_fault: None,
            was_restored: false,
            has_joined: false,
        }
    }

    /// Lets others use the folder until `hold`.
    pub fn release(&mut self) {
        self.folder.iter_mut().for_each(|folder| folder.keeper.release());
    }

    /// `paretino stop` waits for the folder, and then needs the board. It is connected again when it is needed.
    pub fn free_port(&mut self) {
        if self.address.port.is_some() {
            (self.device, self.address.board) = (None, None);
        }
    }

    /// Says whether they have added to the record.
    pub fn hold(&mut self) -> Result<bool> {
        self.folder.as_mut().map_or(Ok(false), |folder| folder.keeper.hold())
    }

    /// Goes on from what the disk has.
    pub fn reload(&mut self) -> Result<()> {
        let Some(old) = &mut self.folder else { return Ok(()) };
        old.keeper.release();
        let (folder, run) = Folder::open(&old.path)?;
        self.run =
            run.ok_or_else(|| failed!("the record in {} has been emptied", old.path.display()))?;
        (self.id, self.folder, self.device) = (folder.id.clone(), Some(folder), None);
        Ok(())
    }

    fn redefine(&mut self, definition: Definition) -> Result<()> {
        // An edit that will be refused must not stop a board first.
        self.run.require_compatible(&definition)?;
        self.device = None;
        // What a board did by itself, it did under the old definition.
        if self.address.port.is_some() {
            match self.collect_under_old_definition() {
                // Whatever needs the board will say so. A step that does not must still be recorded.
                Err(error) if error.kind == Kind::Lost => self.device = None,
                outcome => outcome?,
            }
        }
        self.note_end_of_simulation(&definition);
        self.store(Event::Define { study: Box::new(definition) })
    }

    /// Puts an event on the disk, if the study accepts it.
    fn store(&mut self, event: Event) -> Result<()> {
        self.store_all(&[event])
    }

    fn store_all(&mut self, events: &[Event]) -> Result<()> {
        events.iter().try_for_each(|event| self.run.apply(event.clone()))?;
        self.write(events)
    }

    fn write(&mut self, events: &[Event]) -> Result<()> {
        self.folder.as_mut().map_or(Ok(()), |folder| folder.append(events))
    }

    fn notes(&self) -> Result<Notes> {
        self.folder.as_ref().map_or_else(|| Ok(Notes::default()), |it| Notes::read(&it.path))
    }

    fn change_notes(&self, change: impl FnOnce(&mut Notes)) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let old = self.notes()?;
        let mut new = old.clone();
        change(&mut new);
        if new == old { Ok(()) } else { new.write(&folder.path) }
    }

    /// Writes the record out again if another program has changed or removed it.
    pub fn keep_whole(&mut self) -> Result<()> {
        self.folder.as_mut().map_or(Ok(()), |folder| folder.keeper.keep_whole())
    }

    /// Stores an event, then passes it on to the device, if there is one yet.
    pub fn record(&mut self, event: Event) -> Result<()> {
        self.store(event.clone())?;
        self.pass_on(&[event])
    }

    /// Records all of these events or none. Each has its place, for the error if it is refused.
    pub fn record_all(&mut self, events: Vec<(String, Event)>) -> Result<()> {
        self.run.apply_all(&events)?;
        let events: Vec<Event> = events.into_iter().map(|(_, event)| event).collect();
        self.write(&events)?;
        self.pass_on(&events)
    }

    fn pass_on(&mut self, events: &[Event]) -> Result<()> {
        if self.device.is_none() {
            return Ok(());
        } else if events.iter().any(|event| matches!(event, Event::Correct { .. })) {
            // A device takes no corrections. It is found to differ, and restored.
            self.device = None;
            return self.connect();
        }
        let commands: Vec<String> =
            events.iter().flat_map(|event| event.commands(self.run.definition())).collect();
        let sent = self.require_own_study().and_then(|()| {
            commands.iter().try_for_each(|command| self.device()?.request(command).map(drop))
        });
        sent.or_else(|error| self.recover(error))
    }

    /// `given` is empty, or has for each setpoint the value that it must have, if any.
    pub fn ask(&mut self, given: &[Option<f64>]) -> Result<Asked> {
        self.connect()?;
        let id = self.run.next_id();
        self.persist(|session| {
            // The answer may have been lost on the way, and read back since.
            if session.run.next_id() > id {
                return session.run.probe(id).map(Asked::Probe);
            }
            match session.fetch_suggestion(id, given) {
                Ok(event) => session.store(event).and(session.run.probe(id)).map(Asked::Probe),
                Err(error) => match error.kind {
                    Kind::Refused(code::BUDGET_SPENT | code::EXHAUSTED) => {
                        Ok(Asked::Ended(error.to_string()))
                    }
                    Kind::Refused(code::SATISFIED) => Ok(Asked::Ended(SATISFIED.to_owned())),
                    Kind::Refused(_) => Err(session.run.refusal_of(given).unwrap_or(error)),
                    _ => Err(error),
                },
            }
        })
    }

    fn fetch_suggestion(&mut self, id: u32, given: &[Option<f64>]) -> Result<Event> {
        let (setpoints, outputs) =
            (self.run.study().setpoint_count(), self.run.study().output_count());
        self.require_own_study()?;
        let (device, start) = (self.device()?, Instant::now());
        let answered = device.ask(given)?;
        let seconds = start.elapsed().as_secs_f64();
        if answered != id {
            return Err(crate::error::Error::new(
                Kind::Lost,
                device.name() + " was used by another",
            ));
        }
        let (reported, inheritance) = (device.probe(id, setpoints)?, device.inheritance(outputs)?);
        // The built-in device has no core clock to count.
        let ticks = if device.is_built_in() { 0 } else { reported.ticks };
        let Probe { asked, origin, .. } = reported.probe;
        let given = (0..given.len()).filter(|&at| given[at].is_some()).collect();
        Ok(Event::Ask { id, setpoints: asked, origin, ticks, seconds, inheritance, given })
    }
}
