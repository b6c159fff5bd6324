//! Finding out beforehand whether a study fits the lines and the journal, so that no measurement
//! is ever taken that could not be told or stored.

use core::fmt::Display;

use paretino_core::{Error, State, Study};

use super::{Machine, Port};
use crate::journal::{Journal, length_of};
use crate::wire::Fault;

/// A number with its comma.
const NUMBER: usize = 25;
/// The framing, header, id and other small fields of a line.
const OVERHEAD: usize = 64;

/// How many numbers make a probe.
#[derive(Clone, Copy)]
pub struct Width {
    pub setpoints: usize,
    pub outputs: usize,
}

impl Width {
    fn of(study: &Study) -> Self {
        // Under drift, time takes as much of the journal as a setpoint.
        let setpoints = study.setpoint_count() + usize::from(study.options().drift);
        Self { setpoints, outputs: study.output_count() }
    }

    pub fn require_line(self, length: usize) -> Result<(), Fault> {
        let fits = length.saturating_sub(OVERHEAD) / NUMBER;
        if self.setpoints + self.outputs <= fits { Ok(()) } else { Err(Fault::too_wide(fits)) }
    }

    fn answer_bytes(self, journal: &Journal) -> u32 {
        journal.size(OVERHEAD + NUMBER * (self.setpoints + self.outputs))
    }

    /// The most that a suggestion and its answer take of the journal.
    pub fn probe_bytes(self, journal: &Journal) -> u32 {
        let inherited = (self.outputs + 1) * (12 + 14 * (self.setpoints + 2));
        journal.size(OVERHEAD + NUMBER * self.setpoints + inherited) + self.answer_bytes(journal)
    }
}

impl Machine<'_> {
    /// The largest budget that fits; an error if the study's own does not.
    pub fn require_fit(&self, port: &Port) -> Result<u32, Fault> {
        let (study, width) = (&self.ledger.study, Width::of(&self.ledger.study));
        width.require_line(port.line_length())?;
        let stored = study.probe_count() + self.spare(port) / width.probe_bytes(port.journal);
        match study.capacity().min(stored) {
            fits if fits < study.budget() => Err(Error::TooLarge { fits }.into()),
            fits => Ok(fits),
        }
    }

    pub fn require_room_for_probe(&self, port: &Port) -> Result<(), Fault> {
        if self.ledger.study.probe_count() == 0 {
            self.require_fit(port)?;
        }
        require(self.spare(port) >= Width::of(&self.ledger.study).probe_bytes(port.journal))
    }

    /// Only an answer may use what is set aside for the pending probes.
    pub fn require_room(&self, text: usize, is_answer: bool, port: &Port) -> Result<(), Fault> {
        let room = if is_answer { port.journal.free() } else { self.spare(port) };
        require(room >= port.journal.size(text))
    }

    /// Puts a record in the journal, if there is room for it.
    pub fn note(&mut self, record: &dyn Display, port: &mut Port) -> Result<(), Fault> {
        port.journal.require_readable()?;
        self.require_room(length_of(record) as usize, false, port)?;
        port.journal.append(port.board, record)
    }

    fn spare(&self, port: &Port) -> u32 {
        let study = &self.ledger.study;
        let pending = study.probes().filter(|probe| probe.state == State::Pending).count() as u32;
        port.journal.free().saturating_sub(pending * Width::of(study).answer_bytes(port.journal))
    }
}

fn require(fits: bool) -> Result<(), Fault> {
    if fits { Ok(()) } else { Err(Fault::JOURNAL_FULL) }
}
