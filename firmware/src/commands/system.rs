//! What the device is, and what has gone wrong.

use paretino_core::{MAX_OBJECTIVES, MAX_PROBES, MAX_SETPOINTS, REVISION, Shape};

use super::Outcome;
use crate::journal::Storage;
use crate::machine::{Machine, Port, Width};
use crate::wire::{Fault, Fields};

pub fn error(machine: &mut Machine, fields: Fields, _: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    Ok(Outcome::Error(machine.status.take_error()))
}

pub fn error_count(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.answer(fields, format_args!("{}", machine.status.error_count()))
}

/// The version of SCPI.
pub fn version(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.answer(fields, format_args!("1999.0"))
}

pub fn revision(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.answer(fields, format_args!("{REVISION}"))
}

pub fn capacity(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (memory, line) = (8 * machine.words, port.line_length());
    port.answer(fields, format_args!("{memory},{line}"))
}

/// The largest budget for so many setpoints and objectives.
pub fn fit(machine: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (setpoints, outputs): (u8, u8) = (fields.whole()?, fields.whole()?);
    let width = Width { setpoints: setpoints.into(), outputs: outputs.into() };
    let possible = width.setpoints <= MAX_SETPOINTS
        && width.outputs <= MAX_OBJECTIVES
        && width.require_line(port.line_length()).is_ok();
    let stored = match port.journal.usage() {
        (_, 0) => MAX_PROBES,
        (_, capacity) => capacity / width.probe_bytes(port.journal),
    };
    let fits = |&probes: &usize| {
        possible && Shape::new(probes, width.setpoints, width.outputs).words() <= machine.words
    };
    let probes = (1..=stored.min(MAX_PROBES) as usize).take_while(fits).count();
    port.answer(fields, format_args!("{probes}"))
}

pub fn storage(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let storage = match port.journal.storage {
        Storage::Flash => "FLASH",
        Storage::Volatile => "VOLATILE",
        Storage::Unreadable => "UNREADABLE",
    };
    let ((used, capacity), torn) = (port.journal.usage(), port.journal.torn);
    port.answer(fields, format_args!("{storage},{used},{capacity},{torn}"))
}

pub fn clock(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let rate = port.board.identity().ticks_per_second;
    port.answer(fields, format_args!("{rate}"))
}

pub fn stack(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (peak, size) = port.board.stack().unwrap_or_default();
    port.answer(fields, format_args!("{peak},{size}"))
}

/// Stops the rig, and hands the board over for an update.
pub fn boot_loader(
    machine: &mut Machine,
    fields: Fields,
    port: &mut Port,
) -> Result<Outcome, Fault> {
    fields.end()?;
    if !port.board.has_boot_loader() {
        return Err(Fault::no_hardware("this board has no boot loader to enter"));
    }
    super::rig::stop(machine, fields, port)?;
    port.board.enter_boot_loader();
    Ok(Outcome::Done)
}
