//! One setting outside the study's probes: tried and recorded nowhere, or applied and left on.

use paretino_core::MAX_SETPOINTS;

use super::{Phase, Task};
use crate::bench::Job;
use crate::board::ticks_after;
use crate::journal::Journal;
use crate::machine::{HOLD, Machine, Port};
use crate::wire::{Fault, Fields, Trailing};

/// A reset after a setting has been held for so long is not of its making.
const STABLE_MILLISECONDS: u32 = 10_000;

impl Machine<'_> {
    pub(super) fn require_idle(&self, port: &Port) -> Result<(), Fault> {
        let is_busy = self.ledger.plan.running || self.runner.is_at_single();
        if is_busy {
            Err(Fault::conflict("the rig is at work; send RIG:STOP first"))
        } else {
            self.runner.require_no_later_stop(port)
        }
    }

    /// A bench that is only lent has no study, so its host answers for the setting.
    pub fn try_setting(&mut self, job: Job, point: &[f64], port: &mut Port) -> Result<(), Fault> {
        self.require_idle(port)?;
        if self.shelf.is_lent {
            self.adopt_bench(port)?;
            let bench = port.bench().ok_or(Fault::NO_BENCH)?;
            require_whole(point, bench.setpoints())?;
        } else {
            self.require_setting(point, port)?;
        }
        self.note_stop(false, port)?;
        self.begin_single(Task::Trial, job, point, port)
    }

    pub fn apply_setting(
        &mut self,
        settle: u32,
        resume: bool,
        point: &[f64],
        port: &mut Port,
    ) -> Result<(), Fault> {
        self.require_idle(port)?;
        self.require_setting(point, port)?;
        if resume {
            self.note(&format_args!("{HOLD}{settle}{}\n", Trailing(point)), port)?;
            self.ledger.plan.stop();
            self.ledger.plan.holding = true;
        } else {
            self.note_stop(false, port)?;
        }
        self.begin_single(Task::Setting, Job { settle, ..Job::default() }, point, port)
    }

    /// The study may have changed since, so the setting is checked again.
    #[inline(never)]
    pub(super) fn resume_setting(&mut self, line: &mut [u8], port: &mut Port) -> Result<(), Fault> {
        if !self.ledger.plan.holding {
            return Ok(());
        }
        let mut fields =
            Fields::new(Journal::recall_line(port.board, HOLD, line).unwrap_or_default());
        let (settle, mut point) = (fields.whole()?, [0.0; MAX_SETPOINTS]);
        let point = fields.remaining(&mut point)?;
        self.require_setting(point, port)?;
        self.begin_single(Task::Setting, Job { settle, ..Job::default() }, point, port)
    }

    fn require_setting(&mut self, point: &[f64], port: &mut Port) -> Result<(), Fault> {
        if self.ledger.study.setpoint_count() == 0 {
            return Err(Fault::conflict("the study has no setpoint"));
        }
        self.require_rig(port)?;
        require_whole(point, self.ledger.study.setpoint_count())?;
        self.ledger
            .study
            .permit(point, None)
            .or(Err(Fault::conflict("the study forbids that setting")))
    }

    fn begin_single(
        &mut self,
        task: Task,
        job: Job,
        point: &[f64],
        port: &mut Port,
    ) -> Result<(), Fault> {
        self.runner.job = job;
        if port.bench().is_none() {
            let set = port.board.rig().ok_or(Fault::NO_RIG)?.set(point);
            return self
                .begin_sampling(task, set, port)
                .inspect_err(|&cause| self.end(cause, port));
        }
        // The setting that it holds may have tripped since the machine caught up.
        port.await_safety();
        if let Some(trouble) = port.take_trouble() {
            return self.meet(None, trouble, port).inspect_err(|&cause| self.end(cause, port));
        }
        let bench = port.bench().ok_or(Fault::NO_BENCH)?;
        bench.papers_mut().forget_transcript();
        bench.begin(job, point);
        self.runner.phase = Phase::Working(task);
        Ok(())
    }

    pub(super) fn end_single(&mut self, task: Task, port: &mut Port) -> Result<(), Fault> {
        if task == Task::Trial {
            return self.stop_rig(Phase::Tried, port);
        }
        self.runner.phase = Phase::Applied(ticks_after(port.board, STABLE_MILLISECONDS));
        Ok(())
    }
}

fn require_whole(point: &[f64], setpoints: usize) -> Result<(), Fault> {
    let is_whole = point.len() == setpoints && point.iter().all(|value| value.is_finite());
    is_whole.then_some(()).ok_or(Fault::conflict("it takes one finite number for each setpoint"))
}
