//! The on-board loop: ask, set, settle, average, tell. It waits only for a rig to go safe, so the
//! port stays served.
//!
//! The rig is a bench that a host has `described`, or else the one that is `fixed` in the firmware.
//! Besides the `study`'s probes, either takes a `single` setting, to be tried or left on.

mod described;
mod fixed;
mod single;
mod study;

use super::entries::{BOOT, stopping};
use super::{Machine, Port};
use crate::bench::{Job, Progress};
use crate::ledger::MAX_OUTPUTS;
use crate::wire::{Fault, code};

#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Probe(u32),
    /// It is measured, not recorded, and then all is made safe.
    Trial,
    /// It is not measured, and stays on.
    Setting,
}

#[derive(Clone, Copy, Default)]
pub enum Phase {
    #[default]
    Idle,
    /// The rig is prepared, and the next probe is due.
    Choosing,
    /// The fixed rig is set.
    Sampling {
        task: Task,
        taken: u16,
        due: u64,
    },
    /// The bench is at work.
    Working(Task),
    Tried,
    /// The setting counts as stable from these ticks on.
    Applied(u64),
    Done(Fault),
    Faulted(Fault),
}

#[derive(Default)]
pub struct Runner {
    pub phase: Phase,
    job: Job,
    /// Of the fixed rig: the sums of the samples, and at last their means.
    pub sums: [f64; MAX_OUTPUTS],
    failures: u32,
    /// The pending probe that is known to be within `max_move` of the rig, or 0.
    vouched_for: u32,
    /// Whether the rig has tripped since the port was last idle.
    has_fresh_trip: bool,
}

impl Runner {
    fn task(&self) -> Option<Task> {
        match self.phase {
            Phase::Sampling { task, .. } | Phase::Working(task) => Some(task),
            _ => None,
        }
    }

    /// Whether it is at the study's probes.
    pub fn is_driving(&self) -> bool {
        matches!(self.phase, Phase::Choosing) || matches!(self.task(), Some(Task::Probe(_)))
    }

    pub fn is_at_single(&self) -> bool {
        matches!(self.task(), Some(Task::Trial | Task::Setting))
    }

    /// A start must not undo a trip or a stop that came after it was sent.
    pub fn require_no_later_stop(&self, port: &Port) -> Result<(), Fault> {
        if self.has_fresh_trip {
            return Err(described::TRIPPED);
        }
        if port.was_stopped { Err(Fault::conflict("a stop has come since")) } else { Ok(()) }
    }

    /// Makes the rig safe for a change of plan, which the journal has yet to hear of.
    pub fn rest(&mut self, port: &mut Port) {
        port.make_safe();
        port.note_early();
        port.await_safety();
        self.phase = Phase::Idle;
    }
}

impl Machine<'_> {
    /// The rig stops even if the journal cannot say so. The journal hears of it before any instrument
    /// is waited for, so that no reset meanwhile can undo it.
    #[inline(never)]
    pub fn stop_rig(&mut self, phase: Phase, port: &mut Port) -> Result<(), Fault> {
        port.make_safe();
        let noted = self.note_stop(matches!(phase, Phase::Faulted(_)), port);
        port.await_safety();
        port.take_trouble();
        let is_doubtful = port.bench().is_some_and(|bench| bench.papers().has_doubt());
        let is_news = is_doubtful && !matches!(phase, Phase::Faulted(_));
        self.runner.phase = if is_news { Phase::Faulted(Fault::NOT_SAFE) } else { phase };
        if is_news { Err(Fault::NOT_SAFE) } else { noted }
    }

    /// Whether the rig is safe and will stay so, with an outcome that a host may yet ask for.
    pub fn has_rig_ended(&self) -> bool {
        matches!(self.runner.phase, Phase::Tried | Phase::Done(_) | Phase::Faulted(_))
            && !self.ledger.plan.running
    }

    /// A setting that was applied with no `resume` is not in the journal, but its trip belongs there.
    fn is_left_on(&self) -> bool {
        let is_set = matches!(self.runner.phase, Phase::Applied(_) | Phase::Working(Task::Setting));
        is_set || self.ledger.plan.running || self.ledger.plan.holding
    }

    fn note_stop(&mut self, is_fault: bool, port: &mut Port) -> Result<(), Fault> {
        let was_on = self.is_left_on();
        let plan = &mut self.ledger.plan;
        let is_noted = plan.running || plan.holding || plan.faulted;
        plan.stop();
        port.owes_note = false;
        let cause = port.bench.as_deref().filter(|bench| is_fault && bench.lines().is_some());
        let cause = cause.filter(|_| was_on).map(|bench| bench.papers().cause.as_str());
        plan.faulted = cause.is_some();
        if !is_noted && cause.is_none() {
            return Ok(());
        }
        port.journal.require_readable()?;
        // A stop may use the room that is set aside for answers.
        port.journal.append_if_it_fits(port.board, &stopping(cause))
    }

    /// Meets any trouble that the bench has had, so that no command acts as if it had not, and
    /// tells the port what to do about the next.
    #[inline(never)]
    pub fn catch_up(&mut self, port: &mut Port) {
        let result = match (self.runner.phase, port.take_trouble()) {
            (Phase::Working(task), Some(trouble)) => self.meet(Some(task), trouble, port),
            (Phase::Choosing | Phase::Applied(_), Some(trouble)) => self.meet(None, trouble, port),
            _ => Ok(()),
        };
        result.unwrap_or_else(|cause| self.end(cause, port));
        // A board that drives nothing has no stop to hurry, and the smallest no stack to spare for it.
        port.owes_note = self.is_left_on() && (port.bench.is_some() || port.board.rig().is_some());
    }

    /// Takes the next step, if one is due. No line waits, and any trouble that came with `progress` has been met.
    #[inline(never)]
    pub fn step_rig(&mut self, progress: Progress, port: &mut Port) -> bool {
        self.runner.has_fresh_trip = false;
        let is_running = self.ledger.plan.running;
        let result = match self.runner.phase {
            _ if progress == Progress::Working => return false,
            Phase::Working(task) => self.harvest(task, port),
            Phase::Sampling { due, .. } if port.board.ticks() < due => return false,
            Phase::Sampling { task, taken, .. } => self.sample(task, taken + 1, port),
            Phase::Choosing if is_running => self.set_next(port),
            _ if is_running => self.prepare_rig(port),
            Phase::Applied(stable)
                if self.ledger.plan.resets > 0 && port.board.ticks() >= stable =>
            {
                self.count_resets(0, port)
            }
            _ => return false,
        };
        result.unwrap_or_else(|cause| self.end(cause, port));
        true
    }

    #[inline(never)]
    fn end(&mut self, cause: Fault, port: &mut Port) {
        let ended = [code::BUDGET_SPENT, code::EXHAUSTED, code::SATISFIED].contains(&cause.code());
        if !ended {
            port.explain(cause);
            self.status.report(cause);
        }
        let phase = if ended { Phase::Done(cause) } else { Phase::Faulted(cause) };
        // A trip has been noted already.
        if !matches!(self.runner.phase, Phase::Faulted(other) if other == cause && self.ledger.plan.faulted)
        {
            self.stop_rig(phase, port).unwrap_or_else(|fault| self.status.report(fault));
        }
    }

    /// Goes on with what a reset broke off, if that was chosen and has not led to reset after reset.
    #[inline(never)]
    pub fn resume_rig(&mut self, line: &mut [u8], port: &mut Port) {
        let (plan, is_readable) = (&mut self.ledger.plan, port.journal.require_readable().is_ok());
        plan.running &= plan.resume && is_readable;
        plan.holding &= is_readable;
        let result = match *plan {
            plan if plan.faulted => return self.recall_fault(line, port),
            plan if !plan.running && !plan.holding => return,
            plan if plan.resets >= MOST_RESETS => Err(Fault::rig(
                "the board was reset again and again with no progress, so it does not resume",
            )),
            plan => self.count_resets(plan.resets + 1, port),
        };
        let result = result.and_then(|()| self.resume_setting(line, port));
        result.unwrap_or_else(|cause| self.end(cause, port));
    }

    fn count_resets(&mut self, count: u8, port: &mut Port) -> Result<(), Fault> {
        self.ledger.plan.resets = count;
        self.note(&format_args!("{BOOT}{count}\n"), port)
    }

    /// Gets the rig ready for the study.
    fn require_rig(&mut self, port: &mut Port) -> Result<(), Fault> {
        if self.ledger.has_bench || self.shelf.is_lent {
            let bench = port.bench().filter(|_| !self.shelf.is_lent).ok_or(Fault::NO_BENCH)?;
            return bench.require_match(&self.ledger.study);
        }
        port.board.rig().ok_or(Fault::NO_RIG)?.prepare(&self.ledger.study).map_err(Fault::rig)?;
        port.bench.as_deref_mut().into_iter().for_each(|bench| bench.release_pins());
        Ok(())
    }
}

/// A rig is driven again after so many resets in a row, and no more.
const MOST_RESETS: u8 = 3;
