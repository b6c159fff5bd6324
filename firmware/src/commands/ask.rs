//! Asking for a suggestion: at once, or started and polled.

use paretino_core::{MAX_SETPOINTS, Study};

use super::{Outcome, require_experiments};
use crate::machine::{Asking, Machine, Port};
use crate::wire::{Fault, Fields};

pub fn ask(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.ask(&[], port).map(Outcome::Probe)
}

pub fn ask_at(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    require_experiments()?;
    let mut given = [None; MAX_SETPOINTS];
    let given = &mut given[..machine.ledger.study.setpoint_count()];
    read_given(&machine.ledger.study, fields, given)?;
    machine.ask(given, port).map(Outcome::Probe)
}

/// Pairs of a setpoint's name, or its place from 0, and its value. Its buffers are off the stack by the search.
#[inline(never)]
fn read_given(study: &Study, mut fields: Fields, given: &mut [Option<f64>]) -> Result<(), Fault> {
    while !fields.is_empty() || given.iter().all(Option::is_none) {
        let place = fields.clone().whole().ok().filter(|&place| place < given.len());
        let setpoint =
            study.find_setpoint(fields.text()?.as_ref()).filter(|_| place.is_none()).or(place);
        let setpoint = setpoint.filter(|&at| given[at].is_none());
        let setpoint =
            setpoint.ok_or(fields.illegal("names no setpoint, or one that was given before"))?;
        given[setpoint] = Some(fields.setting(study, setpoint)?);
    }
    Ok(())
}

pub fn start(machine: &mut Machine, fields: Fields, _: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.asking = Asking::Started;
    Ok(Outcome::Done)
}

/// While a suggestion is being computed, the port answers this itself, with 0.
pub fn ready(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.answer(fields, format_args!("{}", u8::from(matches!(machine.asking, Asking::Ended(_)))))
}

pub fn fetch(machine: &mut Machine, fields: Fields, _: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    match machine.asking {
        Asking::Ended(result) => result.map(Outcome::Probe),
        _ => Err(Fault::conflict("no suggestion was started; send ASK:STAR first")),
    }
}
