//! The state that commands work on. Every change to the ledger is journalled here, before any reply.

use super::Port;
use super::status::Status;
use crate::commands::{Action, Command, Edit, Kind, Outcome, restoring};
use crate::journal::{Journal, length_of};
use crate::rig::{Phase, Runner};
use crate::wire::{Fault, Fields, header};
use crate::{Board, Ledger};

/// A suggestion that was started to be polled.
#[derive(Clone, Copy)]
pub enum Asking {
    Idle,
    Started,
    Ended(Result<u32, Fault>),
}

pub struct Machine<'a> {
    pub ledger: Ledger<'a>,
    pub journal: Journal,
    pub status: Status,
    pub runner: Runner,
    pub asking: Asking,
    /// The memory that a study has.
    pub words: usize,
}

impl<'a> Machine<'a> {
    pub fn new(memory: &'a mut [u64]) -> Self {
        Self {
            words: memory.len(),
            ledger: Ledger::new(memory),
            journal: Journal::default(),
            status: Status::at_power_on(),
            runner: Runner::default(),
            asking: Asking::Idle,
        }
    }

    /// Makes the rig safe and takes up the stored study.
    #[inline(never)]
    pub fn start(&mut self, board: &mut dyn Board, line: &mut [u8]) {
        self.runner.rest(Phase::Idle, board);
        self.journal = Journal::open(board, &mut self.ledger, line);
        let plan = &mut self.ledger.plan;
        plan.running &= plan.resume && self.journal.require_readable().is_ok();
        log!("started with {} probes", self.ledger.study.probe_count());
    }

    pub fn execute(
        &mut self,
        command: &Command,
        arguments: &str,
        port: &mut Port,
    ) -> Result<Outcome, Fault> {
        self.finish_asking(port);
        match command.action {
            Action::Edit(edit) => self.edit(edit, command.pattern, arguments, port),
            Action::Query(query) => {
                query(self, Fields::new(arguments), port).and(Ok(Outcome::Done))
            }
            Action::Act(act) => act(self, Fields::new(arguments), port),
        }
    }

    #[inline(never)]
    fn edit(
        &mut self,
        edit: Edit,
        pattern: &str,
        arguments: &str,
        port: &mut Port,
    ) -> Result<Outcome, Fault> {
        self.journal.require_readable()?;
        let name = header::short(pattern);
        let line = format_args!("{name} {arguments}\n");
        // Written out in full, a header after a semicolon can make a line too long to replay.
        let length = length_of(&line) as usize;
        if length > port.line_length() {
            return Err(Fault::overlong(port.line_length()));
        }
        if edit.kind == Kind::Probe {
            self.require_room_for_probe(port)?;
        }
        if edit.kind != Kind::Start {
            self.require_room(length, edit.kind == Kind::Answer)?;
        }
        let outcome = edit.apply(&mut self.ledger, Fields::new(arguments))?;
        if !self.ledger.plan.running && self.runner.is_driving() {
            self.runner.rest(Phase::Idle, port.board);
        }
        if edit.kind == Kind::Start {
            self.start_over(port)?;
        }
        if outcome != Outcome::Unchanged {
            self.journal.append(port.board, &line)?;
        }
        Ok(outcome)
    }

    /// Forgets what belonged to the study before.
    pub fn start_over(&mut self, port: &mut Port) -> Result<(), Fault> {
        self.asking = Asking::Idle;
        self.runner.rest(Phase::Idle, port.board);
        self.journal.clear(port.board)
    }

    pub fn ask(&mut self, port: &mut Port) -> Result<u32, Fault> {
        self.journal.require_readable()?;
        if self.ledger.study.probe_count() < self.ledger.study.budget() {
            self.require_room_for_probe(port)?;
        }
        let (study, start) = (&mut self.ledger.study, port.board.ticks());
        let id = study.ask_with(&mut || port.tick())?.id;
        let ticks = port.board.ticks().saturating_sub(start);
        study.set_ticks(id, ticks)?;
        log!("probe {} took {} ticks", id, ticks);
        self.store_suggestion(id, port).map(|()| id)
    }

    #[inline(never)]
    fn store_suggestion(&mut self, id: u32, port: &mut Port) -> Result<(), Fault> {
        let study = &self.ledger.study;
        self.journal.append(port.board, &restoring(study, study.probe(id)?))
    }

    pub fn finish_asking(&mut self, port: &mut Port) {
        if let Asking::Started = self.asking {
            self.asking = Asking::Ended(self.ask(port));
        }
    }
}
