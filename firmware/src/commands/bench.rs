//! Describing the board's own bench, and hearing what it has to say.

use core::fmt::Display;

use super::Outcome;
use crate::journal::Journal;
use crate::machine::{LINE, Machine, NOTE, Port, checksum};
use crate::wire::{Fault, Fields, Quoted};

/// The longest note: its words with every one a quote, and its side readings.
const NOTE_BYTES: usize = 1280;

pub fn new(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.new_bench(port).map(|()| Outcome::Done)
}

pub fn line(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    let (line, most) = (fields.rest(), port.line_length());
    let bench = port.bench.as_deref_mut().ok_or(Fault::NO_PINS)?;
    if !machine.shelf.is_lent {
        return Err(Fault::conflict("no bench is begun; send BENC:NEW first"));
    } else if LINE.len() + line.len() > most {
        return Err(Fault::overlong(most));
    }
    bench.add_line(line).map(|()| Outcome::Done)
}

pub fn keep(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.keep_bench(port).map(|()| Outcome::Done)
}

/// The checksum of the study's bench, or -1 if another has been begun since.
pub fn sum(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let sum = checksum(port.bench.as_deref().ok_or(Fault::NO_PINS)?.lines());
    // As text, because printing an i64 would cost the smallest board 260 bytes.
    let shown: &dyn Display = if machine.shelf.is_lent { &"-1" } else { &sum };
    port.answer(fields, format_args!("{shown}"))
}

/// Accepts replies that are worded otherwise than those so far.
pub fn relearn(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    let bench = port.bench().ok_or(Fault::NO_BENCH)?;
    bench.quantities_mut().iter_mut().for_each(|quantity| quantity.forget_habit());
    machine.keep_wordings(port).map(|()| Outcome::Done)
}

pub fn cause(_: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.with_bench(|bench, port| {
        let papers = bench.papers();
        let [cause, doubt, waiting] =
            [&papers.cause, &papers.doubt, &papers.waiting].map(|words| Quoted(words.as_str()));
        port.answer(fields, format_args!("{cause},{doubt},{waiting}"))
    })
}

/// The first line of the transcript that has this number or a later one; nothing if there is none.
pub fn log(_: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let from = fields.whole()?;
    port.with_bench(|bench, port| match bench.papers().line(from) {
        Some((number, line)) => port.answer(fields, format_args!("{number},{}", Quoted(line))),
        None => port.answer(fields, format_args!("")),
    })
}

/// Why a probe failed, and its side readings; nothing if the journal has no note of it.
pub fn note(machine: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let id = machine.ledger.study.probe(fields.whole()?)?.id;
    match port.bench {
        Some(_) => stored_note(id, fields, port),
        None => port.answer(fields, format_args!("")),
    }
}

#[inline(never)]
fn stored_note(id: u32, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let head: heapless::String<24> = heapless::format!("{NOTE}{id},").unwrap_or_default();
    let line = &mut [0; NOTE_BYTES];
    let note = Journal::recall_line(port.board, &head, line).unwrap_or_default();
    port.answer(fields, format_args!("{note}"))
}
