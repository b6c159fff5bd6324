//! The on-board loop: ask, set, settle, average, tell. It never blocks, so the port stays served.

use paretino_core::{Origin, Probe, State, Study};

use super::entries::telling;
use super::{Machine, Port};
use crate::board::{Board, ticks_after};
use crate::ledger::MAX_OUTPUTS;
use crate::wire::{Fault, code};

const MOST_FAILURES_IN_A_ROW: u8 = 5;

#[derive(Clone, Copy, Default)]
pub enum Phase {
    #[default]
    Idle,
    /// The rig is prepared, and the next probe is due.
    Choosing,
    Sampling {
        id: u32,
        taken: u16,
        due: u64,
    },
    Done(Fault),
    Faulted(Fault),
}

#[derive(Default)]
pub struct Runner {
    pub phase: Phase,
    sums: [f64; MAX_OUTPUTS],
    failures: u8,
}

impl Runner {
    pub fn is_driving(&self) -> bool {
        matches!(self.phase, Phase::Choosing | Phase::Sampling { .. })
    }

    /// Makes the outputs safe.
    pub fn rest(&mut self, phase: Phase, board: &mut dyn Board) {
        board.rig().into_iter().for_each(|rig| rig.make_safe());
        self.phase = phase;
    }
}

impl Machine<'_> {
    pub fn start_rig(&mut self, port: &mut Port) -> Result<(), Fault> {
        if self.ledger.plan.running {
            return Ok(());
        }
        self.ledger.study.validate(&mut || port.tick())?;
        self.prepare_rig(port)?;
        self.note_running(true, port)?;
        self.ledger.plan.running = true;
        Ok(())
    }

    /// The rig stops even if the journal cannot say so.
    pub fn stop_rig(&mut self, phase: Phase, port: &mut Port) -> Result<(), Fault> {
        self.runner.rest(phase, port.board);
        if core::mem::take(&mut self.ledger.plan.running) {
            self.note_running(false, port)?;
        }
        Ok(())
    }

    /// Takes the next step, if one is due.
    #[inline(never)]
    pub fn step_rig(&mut self, port: &mut Port) -> bool {
        let result = match self.runner.phase {
            _ if !self.ledger.plan.running => return false,
            Phase::Sampling { due, .. } if port.board.ticks() < due => return false,
            Phase::Sampling { id, taken, .. } => self.sample(id, taken + 1, port),
            Phase::Choosing => self.set_next(port),
            _ => self.prepare_rig(port),
        };
        if let Err(cause) = result {
            let ended = [code::BUDGET_SPENT, code::EXHAUSTED].contains(&cause.code());
            let stopped =
                self.stop_rig(if ended { Phase::Done(cause) } else { Phase::Faulted(cause) }, port);
            let faults = [Some(cause).filter(|_| !ended), stopped.err()];
            faults.into_iter().flatten().for_each(|fault| self.status.report(fault));
        }
        true
    }

    fn note_running(&mut self, running: bool, port: &mut Port) -> Result<(), Fault> {
        let line = if running { "RIG:RUN 1\n" } else { "RIG:RUN 0\n" };
        self.journal.require_readable()?;
        self.require_room(line.len(), !running)?;
        self.journal.append(port.board, &line)
    }

    fn prepare_rig(&mut self, port: &mut Port) -> Result<(), Fault> {
        port.board.rig().ok_or(Fault::NO_RIG)?.prepare(&self.ledger.study).map_err(Fault::rig)?;
        (self.runner.phase, self.runner.failures) = (Phase::Choosing, 0);
        Ok(())
    }

    /// A probe left pending by a stop or a reset comes before any new one.
    fn set_next(&mut self, port: &mut Port) -> Result<(), Fault> {
        let pending = self.ledger.study.probes().find(|probe| probe.state == State::Pending);
        let pending = pending.map(|probe| probe.id);
        let id = pending.map_or_else(|| self.ask(port), Ok)?;
        if is_permitted(&self.ledger.study, id) {
            return self.drive(id, port);
        }
        self.withdraw(id, port)?;
        // The next would be no better than one that is forbidden from its making.
        pending.map(drop).ok_or(Fault::conflict("no allowed setting is within max_move of the rig"))
    }

    #[inline(never)]
    fn withdraw(&mut self, id: u32, port: &mut Port) -> Result<(), Fault> {
        self.ledger.study.retract(id)?;
        self.journal.append(port.board, &format_args!("RETR {id}\n"))
    }

    #[inline(never)]
    fn drive(&mut self, id: u32, port: &mut Port) -> Result<(), Fault> {
        let setpoints = self.ledger.study.probe(id)?.asked;
        if let Err(cause) = port.board.rig().ok_or(Fault::NO_RIG)?.set(setpoints) {
            return self.conclude(id, Err(cause), port);
        }
        let due = ticks_after(port.board, self.ledger.plan.settle);
        (self.runner.phase, self.runner.sums) = (Phase::Sampling { id, taken: 0, due }, [0.0; _]);
        Ok(())
    }

    #[inline(never)]
    fn sample(&mut self, id: u32, taken: u16, port: &mut Port) -> Result<(), Fault> {
        let values = &mut [f64::NAN; MAX_OUTPUTS][..self.ledger.study.output_count()];
        let read = port.board.rig().ok_or(Fault::NO_RIG)?.read(values);
        self.runner.sums.iter_mut().zip(&*values).for_each(|(sum, value)| *sum += value);
        if read.is_ok() && taken < self.ledger.plan.samples {
            let due = ticks_after(port.board, self.ledger.plan.interval);
            self.runner.phase = Phase::Sampling { id, taken, due };
            return Ok(());
        }
        let finite = self.runner.sums.iter().all(|sum| sum.is_finite());
        let read = read.and(if finite { Ok(taken) } else { Err("a reading is not a number") });
        self.conclude(id, read, port)
    }

    /// Tells the mean of so many samples, or a failure.
    #[inline(never)]
    fn conclude(
        &mut self,
        id: u32,
        samples: Result<u16, &'static str>,
        port: &mut Port,
    ) -> Result<(), Fault> {
        self.runner.phase = Phase::Choosing;
        self.runner.failures = if samples.is_ok() { 0 } else { self.runner.failures + 1 };
        if samples.is_err() {
            self.runner.rest(Phase::Choosing, port.board);
        }
        let study = &mut self.ledger.study;
        // A host may have answered or retracted it meanwhile.
        if study.probe(id)?.state == State::Pending {
            let means = self.runner.sums.map(|sum| sum / samples.map_or(f64::NAN, f64::from));
            let means = &means[..study.output_count()];
            study.tell(id, means)?;
            self.journal.append(port.board, &telling(id, means))?;
        }
        match samples {
            Err(cause) if self.runner.failures >= MOST_FAILURES_IN_A_ROW => Err(Fault::rig(cause)),
            _ => Ok(()),
        }
    }
}

/// Whether a probe obeys the study as it is now, coming from the last one answered. That may have
/// been measured elsewhere and added, so the last that was suggested will do too.
#[inline(never)]
fn is_permitted(study: &Study, id: u32) -> bool {
    let Ok(probe) = study.probe(id) else { return false };
    let answered = study.probes().filter(|other| other.answered_at > 0);
    let order = |other: &Probe| (other.answered_at, other.id);
    let suggested =
        answered.clone().filter(|other| other.origin != Origin::Added).max_by_key(order);
    let places =
        suggested.into_iter().chain(answered.max_by_key(order).filter(|_| suggested.is_some()));
    let mut places = places.flat_map(|other| [other.asked, other.setpoints]).peekable();
    match places.peek() {
        None => study.permit(probe.asked, None).is_ok(),
        Some(_) => places.any(|from| study.permit(probe.asked, Some(from)).is_ok()),
    }
}
