//! Letting the board measure by itself.

use paretino_core::MAX_SETPOINTS;

use super::Outcome;
use crate::Ledger;
use crate::bench::Job;
use crate::ledger::Plan;
use crate::machine::{Machine, Phase, Port};
use crate::wire::{Fault, Fields, Number, Quoted};

/// It also stops a run, so that choosing `resume` now cannot revive one of before.
pub fn configure(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let (Job { settle, samples, interval, .. }, resume) = (job(&mut fields)?, fields.switch()?);
    let mut plan = Plan { settle, samples, interval, resume, ..Plan::default() };
    if !fields.is_empty() {
        plan.most_failures = fields.whole()?;
    }
    fields.end()?;
    ledger.plan = plan;
    Ok(Outcome::Done)
}

fn job(fields: &mut Fields) -> Result<Job, Fault> {
    let (settle, samples) = (fields.whole()?, fields.whole()?);
    if samples == 0 {
        return Err(fields.illegal("must be at least 1"));
    }
    Ok(Job { settle, samples, interval: fields.whole()?, gives_turn: false })
}

/// How the journal keeps a start or a stop.
pub fn run(ledger: &mut Ledger, fields: Fields) -> Result<Outcome, Fault> {
    let running = switch(fields)?;
    ledger.plan.stop();
    ledger.plan.running = running;
    Ok(Outcome::Done)
}

pub fn switch(mut fields: Fields) -> Result<bool, Fault> {
    let is_on = fields.switch()?;
    fields.end().map(|()| is_on)
}

pub fn start(machine: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    let is_vouched_for = fields.accept("NEAR");
    fields.end()?;
    machine.start_rig(is_vouched_for, port).map(|()| Outcome::Done)
}

pub fn try_setting(
    machine: &mut Machine,
    mut fields: Fields,
    port: &mut Port,
) -> Result<Outcome, Fault> {
    let (job, mut point) = (job(&mut fields)?, [0.0; MAX_SETPOINTS]);
    machine.try_setting(job, fields.remaining(&mut point)?, port).map(|()| Outcome::Done)
}

pub fn apply(machine: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    let (settle, resume, mut point) = (fields.whole()?, fields.switch()?, [0.0; MAX_SETPOINTS]);
    machine
        .apply_setting(settle, resume, fields.remaining(&mut point)?, port)
        .map(|()| Outcome::Done)
}

/// What a trial gave: every quantity of a bench, or the objectives and limits of a fixed rig.
pub fn read(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    if !matches!(machine.runner.phase, Phase::Tried) {
        return Err(Fault::conflict("no trial has ended well; send RIG:TRY first"));
    } else if port.bench().is_none() {
        let means = machine.runner.sums.iter().take(machine.ledger.study.output_count());
        return port.list(fields, means.copied().map(Number));
    }
    port.with_bench(|bench, port| {
        port.list(fields, bench.quantities().iter().map(|one| Number(one.value())))
    })
}

pub fn stop(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.stop_rig(Phase::Idle, port).map(|()| Outcome::Done)
}

pub fn state(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (state, cause) = match machine.runner.phase {
        _ if machine.ledger.plan.running => ("RUNNING", Fault::NONE),
        _ if machine.runner.is_at_single() => ("BUSY", Fault::NONE),
        Phase::Tried => ("TRIED", Fault::NONE),
        Phase::Applied(_) => ("APPLIED", Fault::NONE),
        Phase::Done(cause) => ("DONE", cause),
        Phase::Faulted(cause) => ("FAULT", cause),
        _ => ("IDLE", Fault::NONE),
    };
    port.answer(fields, format_args!("{state},{}", cause.entry()))
}

pub fn name(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let rig = port.board.rig().map(|rig| (rig.name(), rig.is_simulated()));
    let described = ("the pins and instruments of a study file", false);
    let (name, simulated) = match (rig, port.bench().is_some()) {
        (Some(rig), false) => rig,
        _ if port.bench.is_some() => described,
        _ => Default::default(),
    };
    port.answer(fields, format_args!("{},{}", Quoted(name), u8::from(simulated)))
}
