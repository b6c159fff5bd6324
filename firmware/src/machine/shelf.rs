//! Where a described bench is kept: in the journal, as one record, with the wordings of its replies.

use core::fmt;

use super::{Machine, Phase, Port};
use crate::bench::Text;
use crate::journal::{Journal, length_of};
use crate::wire::{Fault, Fields, Quoted};

pub const NEW: &str = "BENC:NEW";
pub const LINE: &str = "BENC:LINE ";
pub const WORDING: &str = "BENC:WORD ";

#[derive(Default)]
pub struct Shelf {
    /// Whether a bench has been begun that is not the study's.
    pub is_lent: bool,
    /// How many wordings the journal has.
    wordings: u8,
}

impl Machine<'_> {
    /// Takes up the stored bench and makes it safe. This reads only the heads of the other records.
    #[inline(never)]
    pub fn load_bench(&mut self, line: &mut [u8], port: &mut Port) {
        let Some(bench) = port.bench.as_deref_mut() else { return };
        let mut added = Ok(());
        let read = Journal::recall(port.board, NEW, line, &mut |command| {
            added =
                added.and(command.strip_prefix(LINE).map_or(Ok(()), |line| bench.add_line(line)));
        });
        if read.is_some() {
            added.and_then(|()| bench.adopt()).unwrap_or_else(|fault| self.status.report(fault));
            self.recall_wordings(line, port);
        }
    }

    /// Makes the bench safe, and begins another.
    pub fn new_bench(&mut self, port: &mut Port) -> Result<(), Fault> {
        port.bench.as_ref().ok_or(Fault::NO_PINS)?;
        if self.ledger.plan.running {
            return Err(Fault::conflict("the rig is at work; send RIG:STOP first"));
        }
        // A bench that is wired wrongly cannot be made safe, and must still be replaceable.
        let _ = self.stop_rig(Phase::Idle, port);
        self.forget_bench(port);
        (self.shelf.is_lent, self.runner.phase) = (true, Phase::Idle);
        Ok(())
    }

    pub fn forget_bench(&mut self, port: &mut Port) {
        port.bench.as_deref_mut().into_iter().for_each(|bench| bench.forget());
        self.shelf = Shelf::default();
    }

    pub fn adopt_bench(&mut self, port: &mut Port) -> Result<(), Fault> {
        port.bench.as_deref_mut().ok_or(Fault::NO_PINS)?.adopt()?;
        port.await_safety();
        Ok(())
    }

    /// Makes the bench that was begun the study's. With no lines, the study has none.
    #[inline(never)]
    pub fn keep_bench(&mut self, port: &mut Port) -> Result<(), Fault> {
        port.journal.require_readable()?;
        if !self.shelf.is_lent || self.ledger.study.budget() == 0 {
            return Err(Fault::conflict("it takes a study, and a bench begun with BENC:NEW"));
        }
        self.adopt_bench(port)?;
        port.bench().map_or(Ok(()), |bench| bench.require_match(&self.ledger.study))?;
        let lines = port.bench.as_deref().and_then(|bench| bench.lines());
        let record = fmt::from_fn(|f| {
            writeln!(f, "{NEW}")?;
            lines.unwrap_or_default().lines().try_for_each(|line| writeln!(f, "{LINE}{line}"))
        });
        self.require_room(length_of(&record) as usize, false, port)?;
        (self.shelf.is_lent, self.ledger.has_bench) = (false, lines.is_some());
        port.journal.append(port.board, &record)?;
        self.recall_wordings(&mut [0; 100], port);
        Ok(())
    }

    /// Stores the wordings if there are others than before. They hold for the same description alone.
    pub fn keep_wordings(&mut self, port: &mut Port) -> Result<(), Fault> {
        let Some(bench) = port.bench.as_deref() else { return Ok(()) };
        let known = || {
            bench.quantities().iter().enumerate().filter_map(|(at, one)| Some((at, one.wording()?)))
        };
        let count = known().count() as u8;
        if core::mem::replace(&mut self.shelf.wordings, count) == count {
            return Ok(());
        }
        let sum = checksum(bench.lines());
        let record = fmt::from_fn(|f| {
            writeln!(f, "{WORDING}{sum}")?;
            known().try_for_each(|(at, text)| writeln!(f, "{WORDING}{sum},{at},{}", Quoted(text)))
        });
        self.require_room(length_of(&record) as usize, false, port)?;
        port.journal.append(port.board, &record)
    }

    fn recall_wordings(&mut self, line: &mut [u8], port: &mut Port) {
        let Some(bench) = port.bench.as_deref_mut() else { return };
        let sum = checksum(bench.lines());
        Journal::recall(port.board, WORDING, line, &mut |command| {
            let fields = &mut Fields::new(command.strip_prefix(WORDING).unwrap_or_default());
            if fields.whole() == Ok(sum)
                && let (Ok(at), Ok(text)) = (fields.whole::<usize>(), Text::read(fields))
                && let Some(quantity) = bench.quantities_mut().get_mut(at)
            {
                let mut wording = heapless::String::<64, u8>::new();
                if text.chars().try_for_each(|c| wording.push(c)).is_ok() {
                    quantity.expect_wording(&wording);
                    self.shelf.wordings = self.shelf.wordings.saturating_add(1);
                }
            }
        });
    }
}

/// That of no description is 0.
pub fn checksum(lines: Option<&str>) -> u32 {
    crate::bench::checksum(lines.unwrap_or_default())
}
