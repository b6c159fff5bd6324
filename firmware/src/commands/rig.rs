//! Letting the board measure by itself.

use super::Outcome;
use crate::Ledger;
use crate::ledger::Plan;
use crate::machine::{Machine, Phase, Port};
use crate::wire::{Fault, Fields, Quoted};

/// It also stops the rig, so that choosing `resume` now cannot revive a run of before.
pub fn configure(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let settle = fields.whole()?;
    let samples: u16 = fields.whole()?;
    if samples == 0 {
        return Err(fields.illegal("must be at least 1"));
    }
    let (interval, resume) = (fields.whole()?, fields.switch()?);
    fields.end()?;
    ledger.plan = Plan { settle, samples, interval, resume, running: false };
    Ok(Outcome::Done)
}

/// How the journal keeps a start or a stop.
pub fn run(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let running = fields.switch()?;
    fields.end()?;
    ledger.plan.running = running;
    Ok(Outcome::Done)
}

pub fn start(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.start_rig(port).map(|()| Outcome::Done)
}

pub fn stop(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.stop_rig(Phase::Idle, port).map(|()| Outcome::Done)
}

pub fn state(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (state, cause) = match machine.runner.phase {
        _ if machine.ledger.plan.running => ("RUNNING", Fault::NONE),
        Phase::Done(cause) => ("DONE", cause),
        Phase::Faulted(cause) => ("FAULT", cause),
        _ => ("IDLE", Fault::NONE),
    };
    port.answer(fields, format_args!("{state},{}", cause.entry()))
}

pub fn name(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let rig = port.board.rig().map(|rig| (rig.name(), rig.is_simulated()));
    let (name, simulated) = rig.unwrap_or_default();
    port.answer(fields, format_args!("{},{}", Quoted(name), u8::from(simulated)))
}
