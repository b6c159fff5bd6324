//! Asking for a suggestion: at once, or started and polled.

use super::Outcome;
use crate::machine::{Asking, Machine, Port};
use crate::wire::{Fault, Fields};

pub fn ask(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.ask(port).map(Outcome::Probe)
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
