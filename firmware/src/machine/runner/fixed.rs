//! Measuring with a rig that is part of the firmware.

use paretino_core::State;

use super::{Phase, Task};
use crate::board::ticks_after;
use crate::ledger::MAX_OUTPUTS;
use crate::machine::entries::telling;
use crate::machine::{Machine, Port};
use crate::wire::Fault;

type Outcome = Result<(), &'static str>;

impl Machine<'_> {
    /// `set` is what came of setting the rig.
    pub(super) fn begin_sampling(
        &mut self,
        task: Task,
        set: Outcome,
        port: &mut Port,
    ) -> Result<(), Fault> {
        if set.is_err() {
            return self.conclude(task, set, port);
        }
        let due = ticks_after(port.board, self.runner.job.settle);
        (self.runner.phase, self.runner.sums) = (Phase::Sampling { task, taken: 0, due }, [0.0; _]);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn sample(&mut self, task: Task, taken: u16, port: &mut Port) -> Result<(), Fault> {
        if task == Task::Setting {
            return self.conclude(task, Ok(()), port);
        }
        let values = &mut [f64::NAN; MAX_OUTPUTS][..self.ledger.study.output_count()];
        let read = port.board.rig().ok_or(Fault::NO_RIG)?.read(values);
        self.runner.sums.iter_mut().zip(&*values).for_each(|(sum, value)| *sum += value);
        if read.is_ok() && taken < self.runner.job.samples {
            let due = ticks_after(port.board, self.runner.job.interval);
            self.runner.phase = Phase::Sampling { task, taken, due };
            return Ok(());
        }
        self.runner.sums.iter_mut().for_each(|sum| *sum /= f64::from(taken));
        let finite = self.runner.sums.iter().all(|mean| mean.is_finite());
        self.conclude(task, read.and(finite.then_some(()).ok_or("a reading is not a number")), port)
    }

    #[inline(never)]
    fn conclude(&mut self, task: Task, outcome: Outcome, port: &mut Port) -> Result<(), Fault> {
        let outcome = outcome.map_err(Fault::rig);
        let Task::Probe(id) = task else {
            return outcome.and_then(|()| self.end_single(task, port));
        };
        if outcome.is_err() {
            port.make_safe();
            self.runner.sums.fill(f64::NAN);
        }
        let study = &mut self.ledger.study;
        // A host may have answered or retracted it meanwhile.
        if study.probe(id)?.state == State::Pending {
            study.tell(id, &self.runner.sums[..study.output_count()])?;
            self.ledger.plan.resets = 0;
            port.journal.append(port.board, &telling(study.probe(id)?))?;
        }
        self.count_outcome(outcome)
    }
}
