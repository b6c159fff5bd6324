//! Gathering the bytes that come in into lines, prompts and frames.

use super::exchange::{Exchange, Found};
use super::explain::{Flaw, Shown};
use super::{Errand, Habit, Link, Snag};
use crate::bench::description::{Dialect, Protocol};
use crate::bench::modbus::{self, Reply};
use crate::bench::wiring::World;
use crate::wire::LOST;

/// So that an instrument that never stops talking cannot hold up all else.
const MOST_BYTES_A_POLL: usize = 4096;

impl Link<'_> {
    /// Takes in what has come. Returns whether that was all.
    pub(super) fn hear(
        &mut self,
        exchange: &mut Exchange,
        errand: &Errand,
        habit: &Habit,
        world: &mut World,
    ) -> Result<bool, Snag> {
        let instrument = &errand.instrument;
        for _ in 0..MOST_BYTES_A_POLL {
            let byte = world.wiring.receive(instrument.port).or(Err(Snag::Lost))?;
            if byte.is_some() {
                (self.last_byte_at, self.is_silent) = (world.now, false);
            }
            let ends_line = match (instrument.protocol, byte) {
                (Protocol::Text(dialect), Some(byte)) => self.gather(byte, dialect, exchange),
                (Protocol::Modbus { over_tcp, .. }, Some(byte)) => {
                    self.gather_frame(byte, over_tcp, exchange, errand, world)?;
                    false
                }
                (Protocol::Text(dialect), None) if dialect.unended && !self.incoming.is_empty() => {
                    world.now >= self.last_byte_at + instrument.quiet
                }
                _ => false,
            };
            if ends_line {
                let judged = self.judge(exchange, errand, habit, world);
                self.incoming.clear();
                judged?;
            }
            if byte.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Returns whether the byte ends a line.
    fn gather(&mut self, byte: u8, dialect: Dialect, exchange: &mut Exchange) -> bool {
        let after_return = core::mem::replace(&mut self.after_return, byte == b'\r');
        match byte {
            b'\n' if after_return => {}
            b'\r' | b'\n' => return true,
            LOST => self.incoming.is_spoilt = true,
            // Padding, and XON and XOFF where nothing below has taken them out.
            0 | 0x11 | 0x13 => {}
            b' ' | b'\t' if self.incoming.is_empty() => {}
            _ => self.incoming.push(byte),
        }
        // A prompt behind a reply with no line end says that it was cut short, unless none is due.
        let (line, length) = (self.incoming.bytes(), dialect.prompt.bytes().count());
        let start = if dialect.unended { line.len().saturating_sub(length) } else { 0 };
        let is_prompt = length > 0 && dialect.prompt.is(&line[start..]);
        if is_prompt {
            exchange.is_prompted = exchange.is_sent;
            self.incoming.truncate(start);
        }
        is_prompt && start > 0
    }

    fn gather_frame(
        &mut self,
        byte: u8,
        over_tcp: bool,
        exchange: &mut Exchange,
        errand: &Errand,
        world: &mut World,
    ) -> Result<(), Snag> {
        if self.incoming.is_full() {
            self.incoming.clear();
        }
        self.incoming.push(byte);
        let reply = modbus::reply(self.sent.bytes(), self.incoming.bytes(), over_tcp);
        let Some(Reply { frame, exception }) = reply else {
            if exchange.found == Found::Nothing && exchange.is_sent {
                exchange.found = Found::Unfit(Flaw::Damaged);
            }
            return Ok(());
        };
        let instrument = &errand.instrument;
        world.log(format_args!(
            "{} < {}",
            instrument.name,
            Shown(self.incoming.bytes(), instrument)
        ));
        let mut outcome = Ok(());
        match exception {
            _ if !exchange.is_sent => self.is_unruly = true,
            None => {
                self.is_unruly |= exchange.has_reply();
                exchange.take(frame, &mut self.reply, world.now);
            }
            Some(exception) => {
                self.reply.replace(frame);
                exchange.found = Found::Unfit(Flaw::Exception(exception));
                if !exception.is_passing() {
                    outcome = Err(Snag::Unfit(Flaw::Exception(exception)));
                }
            }
        }
        self.incoming.clear();
        self.count_reply(world.now);
        outcome
    }
}
