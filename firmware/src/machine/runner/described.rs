//! Measuring with a bench that a host has described.

use paretino_core::{MAX_SETPOINTS, State};

use super::study::is_permitted;
use super::{Phase, Task};
use crate::bench::{Quantity, Trouble};
use crate::journal::Journal;
use crate::ledger::MAX_OUTPUTS;
use crate::machine::entries::{FAULT, noting, telling};
use crate::machine::{Machine, Port};
use crate::wire::Fault;

/// The most that a probe's note and the wordings of its replies take.
const NOTES_BYTES: usize = 6000;
pub const TRIPPED: Fault = Fault::rig("a reading went past its trip; RIG:CAUS? says which");
const TROUBLED: Fault = Fault::rig("the bench gives no result; RIG:CAUS? says why");

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn begin_probe(
        &mut self,
        id: u32,
        is_near: bool,
        port: &mut Port,
    ) -> Result<(), Fault> {
        self.require_room(NOTES_BYTES, false, port)?;
        let (study, bench) = (&self.ledger.study, port.bench().ok_or(Fault::NO_BENCH)?);
        let asked = study.probe(id)?.asked;
        let point = &mut [0.0; MAX_SETPOINTS][..asked.len()];
        point.copy_from_slice(asked);
        let is_found = bench.roundings(point, study).find(point, &mut |point| {
            port.tick();
            port.has_news() || is_permitted(study, point, is_near)
        });
        if port.has_news() {
            return Ok(());
        } else if !is_found {
            return Err(Fault::conflict(
                "no allowed setting is left once it is rounded to be sent",
            ));
        }
        port.bench().ok_or(Fault::NO_BENCH)?.begin(self.runner.job, point);
        self.runner.phase = Phase::Working(Task::Probe(id));
        Ok(())
    }

    /// The bench has done its job.
    #[inline(never)]
    pub(super) fn harvest(&mut self, task: Task, port: &mut Port) -> Result<(), Fault> {
        let Task::Probe(id) = task else { return self.end_single(task, port) };
        let (study, bench) = (&self.ledger.study, port.bench().ok_or(Fault::NO_BENCH)?);
        let mut outputs =
            bench.quantities().iter().skip(study.setpoint_count()).take(study.output_count());
        let missing = outputs.position(|output| !output.value().is_finite());
        if let Some(name) = missing.and_then(|output| study.output_name(output)) {
            bench.papers_mut().cause.replace(format_args!("`{name}` is not a number"));
            port.make_safe();
        }
        self.record(id, true, port)?;
        self.keep_wordings(port)?;
        self.count_outcome(missing.map_or(Ok(()), |_| Err(TROUBLED)))
    }

    /// The bench has met trouble, at a task or while it only held its setting, and is going safe.
    #[inline(never)]
    pub(super) fn meet(
        &mut self,
        task: Option<Task>,
        trouble: Trouble,
        port: &mut Port,
    ) -> Result<(), Fault> {
        let cause = if trouble == Trouble::Tripped { TRIPPED } else { TROUBLED };
        self.runner.has_fresh_trip |= trouble == Trouble::Tripped;
        let is_to_blame = port.bench().is_some_and(|bench| bench.is_to_blame());
        match (task, trouble) {
            (Some(Task::Probe(id)), Trouble::Tripped) if is_to_blame => {
                let stopped = self.stop_rig(Phase::Faulted(cause), port);
                self.record(id, false, port).and(stopped).and(Err(cause))
            }
            (_, Trouble::Tripped | Trouble::Broken) => Err(cause),
            (Some(Task::Probe(id)), _) => {
                match is_to_blame {
                    true => self.record(id, false, port)?,
                    // It is tried again, from where the rig stood.
                    false => self.runner.vouched_for = id,
                }
                self.count_outcome(Err(cause))
            }
            _ if self.runner.is_driving() => self.count_outcome(Err(cause)),
            _ => Err(cause),
        }
    }

    /// The answer and its note are one record, so that neither is ever without the other.
    fn record(&mut self, id: u32, is_measured: bool, port: &mut Port) -> Result<(), Fault> {
        let (study, bench) =
            (&mut self.ledger.study, port.bench.as_deref().ok_or(Fault::NO_BENCH)?);
        // A host may have answered or retracted it meanwhile.
        if study.probe(id)?.state != State::Pending {
            return Ok(());
        }
        let (setpoints, own) =
            (study.setpoint_count(), study.setpoint_count() + study.output_count());
        let values = &mut [f64::NAN; MAX_SETPOINTS + MAX_OUTPUTS][..own];
        let quantities = if is_measured { bench.quantities() } else { &[] };
        values.iter_mut().zip(quantities).for_each(|(value, quantity)| *value = quantity.value());
        match values.split_at(setpoints) {
            (reached, outputs) if is_measured => study.tell_at(id, outputs, reached)?,
            (_, outputs) => study.tell(id, outputs)?,
        }
        self.ledger.plan.resets = 0;
        let side = quantities.iter().map(Quantity::value).enumerate().skip(own);
        let side = side
            .filter(|(_, value)| value.is_finite())
            .map(|(at, value)| (bench.name_key(at), value));
        let (note, answer) =
            (noting(id, bench.papers().cause.as_str(), side), telling(study.probe(id)?));
        port.journal.append(port.board, &format_args!("{note}{answer}"))
    }

    /// A board that stopped by itself is often unplugged before anyone asks it why.
    pub(super) fn recall_fault(&mut self, line: &mut [u8], port: &mut Port) {
        self.runner.phase =
            Phase::Faulted(Fault::rig("it stopped before a reset; RIG:CAUS? says why"));
        let cause = Journal::recall_line(port.board, FAULT, line).unwrap_or_default();
        let cause =
            crate::bench::Text::read(&mut crate::wire::Fields::new(cause)).unwrap_or_default();
        port.bench()
            .into_iter()
            .for_each(|bench| bench.papers_mut().cause.replace(format_args!("{cause}")));
    }
}
