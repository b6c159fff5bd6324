//! What a line of text is: an echo, a stray, a complaint, or perhaps the reply.

use super::exchange::{Exchange, Found};
use super::explain::{Flaw, Shown};
use super::{Errand, Habit, Link, Party, Request, Snag};
use crate::bench::description::{Ack, Field, Picks, Protocol};
use crate::bench::text::{self, Tone, Wording};
use crate::bench::wiring::World;
use crate::wire::frame::CRC;

/// The last reply that became a reading.
#[derive(Clone, Copy)]
pub struct LastReading {
    /// The checksum of its wording.
    wording: u32,
    pub is_of_this_round: bool,
}

impl LastReading {
    pub fn of(reply: &[u8]) -> Self {
        Self { wording: CRC.checksum(Wording::of(reply).0.as_bytes()), is_of_this_round: true }
    }
}

enum Verdict {
    Echo,
    Stray,
    Reply,
    Unfit(Flaw),
    Refusal,
}

impl Link<'_> {
    /// Deals with the line that has just come in.
    pub(super) fn judge(
        &mut self,
        exchange: &mut Exchange,
        errand: &Errand,
        habit: &Habit,
        world: &mut World,
    ) -> Result<(), Snag> {
        let line = without_echo(self.incoming.bytes().trim_ascii(), self.sent.bytes(), errand);
        let verdict = self.verdict(line, exchange, errand, habit);
        if line.is_empty() && !matches!(verdict, Verdict::Reply) {
            return Ok(());
        }
        let remark = match verdict {
            Verdict::Echo => "   (an echo)",
            Verdict::Stray => "   (unasked)",
            Verdict::Unfit(_) => "   (not a reading)",
            Verdict::Reply if exchange.has_reply() => "   (a second reply)",
            _ => "",
        };
        let instrument = &errand.instrument;
        let shown = Shown(self.incoming.bytes(), instrument);
        world.log(format_args!("{} < {shown}{remark}", instrument.name));

        let is_extra =
            matches!(verdict, Verdict::Stray | Verdict::Unfit(_)) || exchange.has_reply();
        let has_number = text::numbers(line).next().is_some();
        if is_extra && has_number && !matches!(verdict, Verdict::Echo) {
            self.is_unruly |= self.last_reading.is_some();
            // Either of two lines alike may be the one that was taken for an earlier reading.
            let is_double =
                self.readings.contains(&CRC.checksum(line)) || self.reply.bytes() == line;
            self.is_suspect |= self.last_reading.is_some_and(|last| {
                let is_alike = last.wording == LastReading::of(line).wording;
                last.is_of_this_round && is_alike && !is_double && self.doubt.is_none()
            });
        }
        match verdict {
            // An instrument answers in order, so what came before its echo is stale.
            Verdict::Echo if exchange.is_sent && line == self.sent.bytes().trim_ascii() => {
                exchange.found = Found::Nothing
            }
            Verdict::Echo => {}
            Verdict::Stray if has_number => self.count_reply(world.now),
            Verdict::Stray => {}
            Verdict::Reply => {
                exchange.may_be_echo |= self.commands.contains(&CRC.checksum(line));
                exchange.take(line, &mut self.reply, world.now);
                self.count_reply(world.now);
            }
            Verdict::Unfit(_) if exchange.has_reply() => {}
            Verdict::Unfit(flaw) => {
                self.reply.replace(line);
                exchange.found = Found::Unfit(flaw);
            }
            Verdict::Refusal => {
                self.reply.replace(line);
                return Err(if exchange.is_sent { Snag::Refused } else { Snag::Complained });
            }
        }
        Ok(())
    }

    fn verdict(&self, line: &[u8], exchange: &Exchange, errand: &Errand, habit: &Habit) -> Verdict {
        let Protocol::Text(dialect) = errand.instrument.protocol else { return Verdict::Stray };
        let is_command = self.commands.contains(&CRC.checksum(line)) && !line.is_empty();
        let is_ack = matches!(dialect.ack, Ack::Exactly(ack) if ack.is(line));
        let tone = if is_command || is_ack { Tone::Plain } else { text::tone(line) };
        let is_awaited = exchange.is_sent && !self.incoming.is_spoilt;
        match &errand.request {
            Request::Command(_) if is_awaited && is_ack => Verdict::Reply,
            _ if !line.is_empty() && line == self.sent.bytes().trim_ascii() => Verdict::Echo,
            _ if is_command && !is_awaited => Verdict::Echo,
            _ if tone == Tone::Error && (is_awaited || self.is_commanded) => match errand.request {
                Request::Errors(_) if is_awaited && is_no_error(line) => Verdict::Reply,
                _ => Verdict::Refusal,
            },
            _ if !is_awaited => Verdict::Stray,
            Request::Query(_, picks) => match flaw(line, tone, picks.clone(), habit) {
                Some(flaw) => Verdict::Unfit(flaw),
                None => Verdict::Reply,
            },
            Request::Command(_) if dialect.ack == Ack::Any && tone == Tone::Plain => Verdict::Reply,
            Request::Errors(_) if is_command => Verdict::Echo,
            Request::Errors(_) if is_no_error(line) => Verdict::Reply,
            Request::Errors(_) if is_ack => Verdict::Stray,
            Request::Command(_) if dialect.ack == Ack::None => Verdict::Stray,
            // It may be the reply that an earlier request is still owed.
            _ if line.is_empty() || self.doubt.is_some() || errand.party == Party::Safety => {
                Verdict::Stray
            }
            _ => Verdict::Refusal,
        }
    }
}

/// Some instruments repeat the query at the head of their reply, as in `IN_PV_00 23.5`.
fn without_echo<'l>(line: &'l [u8], sent: &[u8], errand: &Errand) -> &'l [u8] {
    let counts_fields = match &errand.request {
        Request::Query(_, picks) => picks.clone().any(|pick| matches!(pick.1, Field::Nth(_))),
        _ => true,
    };
    let is_whole = |rest: &&[u8]| {
        !rest.is_empty()
            && (sent.ends_with(b"?") || rest.first().is_some_and(|b| b" =:".contains(b)))
    };
    let is_word = sent.iter().any(u8::is_ascii_alphabetic);
    let rest = line.strip_prefix(sent).filter(|_| is_word && !counts_fields).filter(is_whole);
    rest.map_or(line, <[u8]>::trim_ascii)
}

/// `0`, `+0,"No error"` and the like.
fn is_no_error(line: &[u8]) -> bool {
    text::numbers(line).next().is_some_and(|first| first.span.start == 0 && first.value == 0.0)
}

/// Why a line cannot give these readings. An overload can: it is the reply, and fails the probe.
fn flaw(line: &[u8], tone: Tone, picks: Picks, habit: &Habit) -> Option<Flaw> {
    let (numbers, count) = (text::numbers(line), text::numbers(line).count());
    let mut fields = picks.map(|(_, field, _)| match field {
        Field::Only if count > 1 => Some(Flaw::Several(count)),
        Field::Nth(field) if field > count => Some(Flaw::NoField(field)),
        Field::Nth(field) => numbers.clone().nth(field - 1)?.value.is_nan().then_some(Flaw::Odd),
        _ => numbers.clone().any(|found| found.value.is_nan()).then_some(Flaw::Odd),
    });
    match tone {
        Tone::Overload => None,
        _ if count == 0 => Some(Flaw::NoNumber),
        Tone::Caution | Tone::Error => Some(Flaw::Caution),
        _ if habit.wording.as_ref().is_some_and(|usual| *usual != Wording::of(line)) => {
            Some(Flaw::Reworded)
        }
        _ => fields.find_map(|flaw| flaw),
    }
}
