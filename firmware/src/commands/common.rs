//! The commands that IEEE 488.2 asks of every instrument.

use super::Outcome;
use crate::journal::Storage;
use crate::machine::{Asking, Machine, Port};
use crate::wire::{Fault, Fields};

pub fn identify(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (identity, version) = (port.board.identity(), env!("CARGO_PKG_VERSION"));
    port.answer(fields, format_args!("Paretino,{},{:X},{version}", identity.model, identity.serial))
}

/// Stops whatever is going on. The study stays.
pub fn reset(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.asking = Asking::Idle;
    super::rig::stop(machine, fields, port)
}

pub fn clear_status(machine: &mut Machine, fields: Fields, _: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.status.clear();
    Ok(Outcome::Done)
}

pub fn enable_events(
    machine: &mut Machine,
    fields: Fields,
    _: &mut Port,
) -> Result<Outcome, Fault> {
    machine.status.enabled_events = fields.mask()?;
    Ok(Outcome::Done)
}

pub fn enabled_events(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.answer(fields, format_args!("{}", machine.status.enabled_events))
}

pub fn events(machine: &mut Machine, fields: Fields, _: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    Ok(Outcome::Number(machine.status.take_events().into()))
}

pub fn enable_service(
    machine: &mut Machine,
    fields: Fields,
    _: &mut Port,
) -> Result<Outcome, Fault> {
    machine.status.enable_service(fields.mask()?);
    Ok(Outcome::Done)
}

pub fn enabled_service(
    machine: &mut Machine,
    fields: Fields,
    port: &mut Port,
) -> Result<(), Fault> {
    port.answer(fields, format_args!("{}", machine.status.enabled_service()))
}

pub fn status_byte(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.answer(fields, format_args!("{}", machine.status.summary()))
}

pub fn mark_complete(
    machine: &mut Machine,
    fields: Fields,
    _: &mut Port,
) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.status.mark_complete();
    Ok(Outcome::Done)
}

/// Commands run in order, so all earlier ones have ended and are in the journal.
pub fn complete(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.answer(fields, format_args!("1"))
}

pub fn wait(_: &mut Machine, fields: Fields, _: &mut Port) -> Result<Outcome, Fault> {
    fields.end().map(|()| Outcome::Done)
}

/// Fails if the flash holds a journal that cannot be read.
pub fn self_test(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let failed = port.journal.storage == Storage::Unreadable;
    port.answer(fields, format_args!("{}", u8::from(failed)))
}
