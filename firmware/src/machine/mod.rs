//! The state that commands work on: the ledger, the status and the on-board loop.

mod entries;
mod port;
mod rig_port;
mod room;
mod runner;
mod shelf;
mod status;
mod urgent;

pub use entries::{BOOT, FAULT, HOLD, NOTE};
pub use port::Port;
pub use room::Width;
pub use runner::Phase;
pub use shelf::{LINE, NEW, WORDING, checksum};
pub use status::Register;
pub use urgent::READY;

use crate::Ledger;
use crate::board::Activity;
use crate::journal::{Journal, Replay};
use crate::wire::Fault;
use entries::restoring;
use runner::Runner;
use shelf::Shelf;
use status::Status;

/// A suggestion that was started to be polled.
#[derive(Clone, Copy)]
pub enum Asking {
    Idle,
    Started,
    Ended(Result<u32, Fault>),
}

pub struct Machine<'a> {
    pub ledger: Ledger<'a>,
    pub status: Status,
    pub runner: Runner,
    pub shelf: Shelf,
    pub asking: Asking,
    /// The memory that a study has.
    pub words: usize,
}

impl<'a> Machine<'a> {
    pub fn new(memory: &'a mut [u64]) -> Self {
        Self {
            words: memory.len(),
            ledger: Ledger::new(memory),
            status: Status::at_power_on(),
            runner: Runner::default(),
            shelf: Shelf::default(),
            asking: Asking::Idle,
        }
    }

    /// Makes the rig safe and takes up the stored study.
    #[inline(never)]
    pub fn start(&mut self, port: &mut Port, line: &mut [u8], replay: Replay) {
        self.load_bench(line, port);
        self.runner.rest(port);
        *port.journal = Journal::open(port.board, &mut self.ledger, line, replay);
        self.resume_rig(line, port);
        log!("started with {} probes", self.ledger.study.probe_count());
    }

    /// Forgets what belonged to the study before.
    pub fn start_over(&mut self, port: &mut Port) -> Result<(), Fault> {
        self.asking = Asking::Idle;
        self.runner.rest(port);
        self.forget_bench(port);
        port.journal.clear(port.board)
    }

    pub fn ask(&mut self, given: &[Option<f64>], port: &mut Port) -> Result<u32, Fault> {
        port.journal.require_readable()?;
        if self.ledger.study.probe_count() < self.ledger.study.budget() {
            self.require_room_for_probe(port)?;
        }
        let (study, start) = (&mut self.ledger.study, port.board.ticks());
        let id = study.ask_at(given, &mut || port.tick())?.id;
        let ticks = port.board.ticks().saturating_sub(start);
        study.set_ticks(id, ticks)?;
        log!("probe {} took {} ticks", id, ticks);
        self.store_suggestion(id, port).map(|()| id)
    }

    #[inline(never)]
    fn store_suggestion(&mut self, id: u32, port: &mut Port) -> Result<(), Fault> {
        let study = &self.ledger.study;
        port.journal.append(port.board, &restoring(study, study.probe(id)?))
    }

    /// Brings the status registers, and any lamp, up to date.
    pub fn note_conditions(&mut self, port: &mut Port) {
        let has_faulted = matches!(self.runner.phase, Phase::Faulted(_));
        let is_measuring = self.ledger.plan.running || self.runner.is_at_single();
        self.status.note_rig(is_measuring, has_faulted);
        port.board.show(match self.runner.phase {
            _ if is_measuring => Activity::Running,
            Phase::Applied(_) => Activity::Running,
            _ if has_faulted || port.journal.require_readable().is_err() => Activity::Fault,
            _ => Activity::Idle,
        });
    }

    pub fn finish_asking(&mut self, port: &mut Port) {
        if let Asking::Started = self.asking {
            self.asking = Asking::Ended(self.ask(&[], port));
        }
    }
}
