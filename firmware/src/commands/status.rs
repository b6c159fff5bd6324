//! The `STATus` subsystem, which SCPI asks of every instrument.

use super::Outcome;
use crate::machine::{Machine, Port, Register};
use crate::wire::{Fault, Fields};

pub const OPERATION: bool = true;
pub const QUESTIONABLE: bool = false;

fn register<'m>(machine: &'m mut Machine, is_operation: bool) -> &'m mut Register {
    if is_operation { &mut machine.status.operation } else { &mut machine.status.questionable }
}

pub fn events<const WHICH: bool>(
    machine: &mut Machine,
    fields: Fields,
    _: &mut Port,
) -> Result<Outcome, Fault> {
    fields.end()?;
    Ok(Outcome::Number(core::mem::take(&mut register(machine, WHICH).events).into()))
}

pub fn condition<const WHICH: bool>(
    machine: &mut Machine,
    fields: Fields,
    port: &mut Port,
) -> Result<(), Fault> {
    port.answer(fields, format_args!("{}", u32::from(register(machine, WHICH).condition)))
}

/// Bit 15 is always 0, so that a register never reads as a negative number.
pub fn enable<const WHICH: bool>(
    machine: &mut Machine,
    fields: Fields,
    _: &mut Port,
) -> Result<Outcome, Fault> {
    register(machine, WHICH).enabled = fields.mask::<u16>()? & 0x7fff;
    Ok(Outcome::Done)
}

pub fn enabled<const WHICH: bool>(
    machine: &mut Machine,
    fields: Fields,
    port: &mut Port,
) -> Result<(), Fault> {
    port.answer(fields, format_args!("{}", u32::from(register(machine, WHICH).enabled)))
}

pub fn preset(machine: &mut Machine, fields: Fields, _: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    (machine.status.operation.enabled, machine.status.questionable.enabled) = (0, 0);
    Ok(Outcome::Done)
}
