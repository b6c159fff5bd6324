//! Which of the study's probes goes to the rig next, and whether it may.

use paretino_core::{Error, Origin, Probe, State, Study};

use super::{Phase, Task};
use crate::bench::Job;
use crate::machine::{Machine, Port};
use crate::wire::Fault;

impl Machine<'_> {
    /// `is_vouched_for`: whether the host knows that the first pending probe is within reach.
    pub fn start_rig(&mut self, is_vouched_for: bool, port: &mut Port) -> Result<(), Fault> {
        if self.ledger.plan.running {
            return Ok(());
        }
        self.require_idle(port)?;
        self.ledger.study.validate(&mut || port.tick())?;
        self.require_rig(port)?;
        self.note(&"RIG:RUN 1\n", port)?;
        self.ledger.plan.stop();
        self.ledger.plan.running = true;
        self.runner.vouched_for = self.first_pending().filter(|_| is_vouched_for).unwrap_or(0);
        (self.runner.phase, self.runner.failures) = (Phase::Choosing, 0);
        Ok(())
    }

    pub(super) fn prepare_rig(&mut self, port: &mut Port) -> Result<(), Fault> {
        self.require_rig(port)?;
        (self.runner.phase, self.runner.failures) = (Phase::Choosing, 0);
        Ok(())
    }

    /// A probe left pending by a stop or a reset comes before any new one. A new one waits for the
    /// next step, so that a stop or a trip during its suggestion is met first.
    pub(super) fn set_next(&mut self, port: &mut Port) -> Result<(), Fault> {
        let is_satisfied = self.ledger.study.satisfied_by_with(&mut || port.tick()).is_some();
        if port.has_news() {
            return Ok(());
        } else if is_satisfied {
            return Err(Error::Satisfied.into());
        }
        let pending = self.first_pending();
        let is_near = pending == Some(core::mem::take(&mut self.runner.vouched_for));
        let id = match pending.map_or_else(|| self.ask(&[], port), Ok) {
            // The end of the study must not hide a trip.
            Err(_) if port.has_news() => return Ok(()),
            id => id?,
        };
        let study = &self.ledger.study;
        if is_permitted(study, study.probe(id)?.asked, is_near) {
            return pending.map_or(Ok(()), |id| self.drive(id, is_near, port));
        }
        self.withdraw(id, port)?;
        // The next would be no better than one that is forbidden from its making.
        pending.map(drop).ok_or(Fault::conflict("no allowed setting is within max_move of the rig"))
    }

    #[inline(never)]
    fn first_pending(&self) -> Option<u32> {
        self.ledger.study.probes().find(|probe| probe.state == State::Pending).map(|probe| probe.id)
    }

    #[inline(never)]
    fn withdraw(&mut self, id: u32, port: &mut Port) -> Result<(), Fault> {
        self.ledger.study.retract(id)?;
        port.journal.append(port.board, &format_args!("RETR {id}\n"))
    }

    #[inline(never)]
    fn drive(&mut self, id: u32, is_near: bool, port: &mut Port) -> Result<(), Fault> {
        let crate::ledger::Plan { settle, samples, interval, .. } = self.ledger.plan;
        self.runner.job = Job { settle, samples, interval, gives_turn: false };
        if self.ledger.has_bench {
            return self.begin_probe(id, is_near, port);
        }
        let set = port.board.rig().ok_or(Fault::NO_RIG)?.set(self.ledger.study.probe(id)?.asked);
        self.begin_sampling(Task::Probe(id), set, port)
    }

    /// Counts a probe's outcome. So many failures in a row end the run, for this cause.
    pub(super) fn count_outcome(&mut self, outcome: Result<(), Fault>) -> Result<(), Fault> {
        self.runner.phase = Phase::Choosing;
        self.runner.failures =
            if outcome.is_ok() { 0 } else { self.runner.failures.saturating_add(1) };
        outcome.or_else(|cause| match self.runner.failures < self.ledger.plan.most_failures {
            true => Ok(()),
            false => Err(cause),
        })
    }
}

/// Whether a point obeys the study as it is now, coming from the last probe answered, and from before
/// it if it failed. That may have been measured elsewhere and added, so the last suggested will do too.
#[inline(never)]
pub fn is_permitted(study: &Study, point: &[f64], is_near: bool) -> bool {
    let allows = |from: Option<&[f64]>| study.permit(point, from).is_ok();
    let is_one_move = |from: Probe| allows(Some(from.asked)) || allows(Some(from.setpoints));
    let follows = |last: Probe| {
        (study.last_sure(last.id)..last.id + 1).all(|id| study.probe(id).is_ok_and(is_one_move))
    };
    match last_answered(study, Some(Origin::Added)).filter(|_| !is_near) {
        None => allows(None),
        Some(suggested) => follows(suggested) || last_answered(study, None).is_some_and(follows),
    }
}

/// Of several that were answered at the same count, the newest.
#[inline(never)]
fn last_answered<'s>(study: &'s Study, but: Option<Origin>) -> Option<Probe<'s>> {
    let answered =
        study.probes().filter(|probe| probe.answered_at > 0 && Some(probe.origin) != but);
    answered.max_by_key(|probe| probe.answered_at)
}
