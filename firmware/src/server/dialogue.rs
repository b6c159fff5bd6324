//! What a line is, plain or checksummed, and whether it may be trusted.

use crate::board::ticks_after;
use crate::commands::{self, Action, IDENTIFY, Outcome};
use crate::machine::{Machine, Port};
use crate::wire::frame::{Frame, REQUEST, split_trailer};
use crate::wire::line::Flaw;
use crate::wire::{Fault, Point, header, quoting};

/// Longer than the rest of a broken frame, or a host's retry, takes to arrive.
const GRACE_MILLISECONDS: u32 = 200;

#[derive(Default)]
pub struct Dialogue {
    /// The sequence number and checksum of the last frame that had an effect, and its outcome.
    last: Option<((u32, u32), Result<Outcome, Fault>)>,
    /// Whether a host has said `*IDN?` in a frame, and so knows that the device has started.
    greeted: bool,
    /// Until these ticks a plain line may be the middle of a frame whose head has come.
    distrust_until: u64,
    /// Until these ticks the on-board loop waits, so that it cannot shut a host out.
    quiet_from: u64,
}

impl Dialogue {
    pub fn hear(
        &mut self,
        line: &[u8],
        flaw: Option<Flaw>,
        machine: &mut Machine,
        port: &mut Port,
    ) {
        if let Some(frame) = Frame::read(REQUEST, line).filter(|_| flaw.is_none()) {
            (self.distrust_until, self.quiet_from) = (0, 0);
            port.reply_to(frame.sequence);
            let result = self.carry_out_frame(frame, machine, port);
            return port.finish(result);
        }
        let has_head = matches!(line, [REQUEST, b'0'..=b'9', ..]);
        let has_tail = split_trailer(REQUEST, line).is_some();
        if has_tail {
            self.distrust_until = 0;
        } else if has_head {
            self.distrust_until = ticks_after(port.board, GRACE_MILLISECONDS);
        }
        let fault = match flaw {
            Some(Flaw::Cancelled) => return,
            Some(Flaw::Spoilt(fault)) => Some(fault),
            None if has_head || has_tail => Some(Fault::DAMAGED),
            None => self.carry_out_plain(line, machine, port).err(),
        };
        if has_head || has_tail {
            port.reply_to(0);
        }
        port.finish(Err(Fault::DAMAGED));
        fault.into_iter().for_each(|fault| machine.status.report(fault));
    }

    pub fn await_retry(&mut self, port: &mut Port) {
        if port.turned_away {
            self.quiet_from = ticks_after(port.board, GRACE_MILLISECONDS);
        }
    }

    pub fn is_quiet(&self, port: &mut Port) -> bool {
        port.board.ticks() >= self.quiet_from
    }

    #[inline(never)]
    fn carry_out_frame(
        &mut self,
        frame: Frame,
        machine: &mut Machine,
        port: &mut Port,
    ) -> Result<(), Fault> {
        let (name, arguments) = header::split(frame.body);
        let command = commands::find("", name)?;
        self.greeted |= command.pattern == IDENTIFY;
        if !self.greeted {
            return Err(Fault::RESTARTED);
        }
        let key = (frame.sequence, frame.checksum);
        let result = match self.last {
            Some((last, result)) if last == key => result,
            _ => machine.execute(command, arguments, port),
        };
        if !matches!(command.action, Action::Query(_)) {
            self.last = Some((key, result));
        }
        report(result?, machine, port)
    }

    /// Commands joined by semicolons. One that is not understood ends the line.
    #[inline(never)]
    fn carry_out_plain(
        &self,
        line: &[u8],
        machine: &mut Machine,
        port: &mut Port,
    ) -> Result<(), Fault> {
        let line = str::from_utf8(line).map_err(|_| Fault::syntax("the line is not UTF-8"))?;
        if !quoting::is_balanced(line) {
            return Err(Fault::syntax("a quote is not closed"));
        }
        if quoting::split_once(line, REQUEST).1.is_some() {
            return Err(Fault::syntax("the at sign belongs to checksummed lines"));
        }
        if port.board.ticks() < self.distrust_until {
            return Err(Fault::DAMAGED);
        }
        let mut path = "";
        for (name, arguments) in header::split_all(line) {
            let command = commands::find(path, name)?;
            let result = machine.execute(command, arguments, port);
            match result.and_then(|outcome| report(outcome, machine, port)) {
                Err(fault) if fault.is_command_error() => return Err(fault),
                Err(fault) => machine.status.report(fault),
                Ok(()) => {}
            }
            if !name.starts_with('*') {
                path = command.pattern.rsplit_once(':').map_or("", |(path, _)| path);
            }
        }
        Ok(())
    }
}

#[inline(never)]
fn report(outcome: Outcome, machine: &Machine, port: &mut Port) -> Result<(), Fault> {
    let study = &machine.ledger.study;
    match outcome {
        Outcome::Done | Outcome::Unchanged => {}
        Outcome::Number(number) => port.say(format_args!("{number}")),
        Outcome::Probe(id) => {
            port.say(format_args!("{id}{}", Point(study, study.probe(id)?.asked)))
        }
        Outcome::Error(fault) => port.say(format_args!("{}", fault.entry())),
    }
    Ok(())
}
