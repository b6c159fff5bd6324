//! Carrying out a command. Every change to the ledger is journalled here, before any reply.

use super::{Action, Command, Edit, Kind, Outcome, find};
use crate::Ledger;
use crate::journal::length_of;
use crate::machine::{BOOT, FAULT, HOLD, LINE, Machine, NEW, NOTE, Phase, Port, WORDING};
use crate::wire::{Fault, Fields, header};

impl Ledger<'_> {
    /// Carries out one command that edits the study. If it is refused, nothing changes.
    pub fn apply(&mut self, command: &str) -> Result<(), Fault> {
        let (name, arguments) = header::split(command);
        match find("", name)?.action {
            Action::Edit(edit) => edit.apply(self, Fields::new(arguments)).map(drop),
            _ => Err(Fault::conflict("that command is no edit")),
        }
    }

    /// Carries out one line of the journal, which has some that are no commands of the wire.
    pub(crate) fn replay(&mut self, line: &str) -> Result<(), Fault> {
        match line.strip_prefix(BOOT) {
            Some(count) => self.plan.resets = Fields::new(count).whole()?,
            _ if line.starts_with(HOLD) || line.starts_with(FAULT) => {
                self.plan.stop();
                (self.plan.holding, self.plan.faulted) =
                    (line.starts_with(HOLD), line.starts_with(FAULT));
            }
            _ if line == NEW || line.starts_with(LINE) => self.has_bench = line != NEW,
            _ if line.starts_with(NOTE) || line.starts_with(WORDING) => {}
            _ => return self.apply(line),
        }
        Ok(())
    }
}

impl Machine<'_> {
    pub fn execute(
        &mut self,
        command: &Command,
        arguments: &str,
        port: &mut Port,
    ) -> Result<Outcome, Fault> {
        self.finish_asking(port);
        self.catch_up(port);
        self.note_conditions(port);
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
        if edit.kind == Kind::Run {
            if !super::rig::switch(Fields::new(arguments))? {
                return self.stop_rig(Phase::Idle, port).map(|()| Outcome::Done);
            }
            self.runner.require_no_later_stop(port)?;
        }
        port.journal.require_readable()?;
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
            self.require_room(length, edit.kind == Kind::Answer, port)?;
        }
        let outcome = edit.apply(&mut self.ledger, Fields::new(arguments))?;
        if !self.ledger.plan.running && self.runner.is_driving() {
            self.runner.rest(port);
        }
        if edit.kind == Kind::Start {
            self.start_over(port)?;
        }
        if outcome != Outcome::Unchanged {
            port.journal.append(port.board, &line)?;
        }
        Ok(outcome)
    }
}
