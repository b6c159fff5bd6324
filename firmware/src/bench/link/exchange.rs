//! One request: when to send it, how long to listen, and when to ask again.

use core::task::Poll;

use super::buffer::Buffer;
use super::explain::Flaw;
use super::judge::LastReading;
use super::send::Settings;
use super::{Errand, Habit, Link, Party, Request, Snag};
use crate::bench::description::{Ack, Protocol};
use crate::bench::text::{self, Tone};
use crate::bench::wiring::World;
use crate::wire::frame::CRC;

/// A query is sent at most so often, and given up after so many that had no reply.
const MOST_TRIES: u8 = 5;
const MOST_MISSES: u8 = 2;
const MOST_PIECE_BYTES: usize = 32;
/// Nobody knows how long a query's first reply takes, so any line before this may be another's.
const FIRST_REPLY_MILLISECONDS: u64 = 1000;
/// How much longer than usual a better line is waited for after one that will not do.
const BETTER_LINE_MILLISECONDS: u64 = 1000;
/// A missing reply is waited for during this many time-outs more, and at most during the second.
const LATE_TIMEOUTS: (u64, u64) = (3, 12);

#[derive(Clone, Copy, PartialEq)]
pub enum Found {
    Nothing,
    Unfit(Flaw),
    Reply,
    /// Replies that differ.
    Several,
}

#[derive(Clone, Copy)]
pub struct Exchange {
    pub party: Party,
    began: u64,
    pub is_sent: bool,
    pub is_prompted: bool,
    /// Whether the reply is, to the letter, a command that was sent before.
    pub may_be_echo: bool,
    pub found: Found,
    heard_at: u64,
    tries: u8,
    misses: u8,
    is_confirming: bool,
}

/// Replies that did not come in time, and may yet.
#[derive(Clone, Copy)]
pub struct Doubt {
    since: u64,
    /// How many lines are due, that to the request in hand included.
    owed: u8,
    /// How long after `since` the first line came.
    lateness: Option<u64>,
    heard_at: u64,
}

impl Exchange {
    fn new(party: Party, now: u64) -> Self {
        Self {
            party,
            began: now,
            is_sent: false,
            is_prompted: false,
            may_be_echo: false,
            found: Found::Nothing,
            heard_at: now,
            tries: 0,
            misses: 0,
            is_confirming: false,
        }
    }

    pub fn has_reply(&self) -> bool {
        matches!(self.found, Found::Reply | Found::Several)
    }

    /// Takes a line that could be the reply. The same line twice is no contradiction.
    pub fn take(&mut self, line: &[u8], reply: &mut Buffer, now: u64) {
        let contradicts =
            self.found == Found::Several || (self.has_reply() && reply.bytes() != line);
        if contradicts || !self.has_reply() {
            self.heard_at = now;
        }
        self.found = if contradicts { Found::Several } else { Found::Reply };
        reply.replace(line);
    }

    fn again(&mut self, now: u64) {
        let Self { tries, misses, is_confirming, .. } = *self;
        *self = Self { tries, misses, is_confirming, ..Self::new(self.party, now) };
    }
}

impl Errand<'_> {
    /// Whether it is answered by a line or a frame.
    fn has_reply(&self) -> bool {
        match (&self.request, self.instrument.protocol) {
            (Request::Listen, _) => false,
            (Request::Command(_), Protocol::Text(dialect)) => dialect.ack != Ack::None,
            _ => true,
        }
    }

    /// A command may dose or move something, and reading an error takes it out of its queue. One
    /// that makes a rig safe does no harm twice.
    fn can_be_repeated(&self) -> bool {
        self.party == Party::Safety
            || !matches!(self.request, Request::Command(_) | Request::Errors(_))
    }

    fn is_reading(&self) -> bool {
        matches!(self.request, Request::Query(..) | Request::Read(_))
    }

    /// Whether a reply names its request.
    fn is_numbered(&self) -> bool {
        matches!(self.instrument.protocol, Protocol::Modbus { over_tcp: true, .. })
    }
}

impl Link<'_> {
    /// Begins or goes on with an errand. A reading has its own `habit`.
    pub(in crate::bench) fn carry_out(
        &mut self,
        errand: &Errand,
        habit: Option<&mut Habit>,
        settings: Settings,
        world: &mut World,
    ) -> Poll<Result<(), Snag>> {
        let mut exchange = match self.exchange {
            Some(exchange) if exchange.party != errand.party => return Poll::Pending,
            _ if self.is_closed() => return Poll::Ready(Err(Snag::Lost)),
            _ => self.exchange.take().unwrap_or(Exchange::new(errand.party, world.now)),
        };
        let mut acknowledging = self.acknowledging.clone();
        let habit = habit.unwrap_or(&mut acknowledging);
        let outcome = match self.hear(&mut exchange, errand, habit, world) {
            Ok(is_all) if !exchange.is_sent => {
                self.begin(&mut exchange, errand, is_all, settings, world)
            }
            Ok(_) => self.attend(&mut exchange, errand, habit, world),
            // A server may hang up once it has answered.
            Err(Snag::Lost) if exchange.found == Found::Reply && self.doubt.is_none() => {
                self.close(errand.instrument.port, world);
                Poll::Ready(self.accept(&exchange, errand, habit))
            }
            Err(snag) => Poll::Ready(Err(snag)),
        };
        self.acknowledging = acknowledging;
        self.exchange = outcome.is_pending().then_some(exchange);
        if outcome == Poll::Ready(Err(Snag::Lost)) {
            self.close(errand.instrument.port, world);
        }
        outcome
    }

    /// A reply that has stood alone for a moment, but is not believed yet. A trip does not wait.
    pub(in crate::bench) fn likely_reply(&self, errand: &Errand, now: u64) -> Option<&[u8]> {
        let exchange = self.exchange.filter(|exchange| exchange.party == errand.party)?;
        let has_stood = now >= exchange.heard_at + errand.instrument.quiet;
        (exchange.found == Found::Reply && has_stood).then(|| self.reply.bytes())
    }

    /// Whether a reply is keeping a person waiting.
    pub(in crate::bench) fn is_slow(&self, now: u64) -> bool {
        self.exchange.is_some_and(|one| one.is_sent)
            && now > self.sent_at + FIRST_REPLY_MILLISECONDS
    }

    /// Breaks off a party's exchange. Its reply may still come.
    pub(in crate::bench) fn abandon(&mut self, party: Party) {
        let exchange = self.exchange.take_if(|exchange| exchange.party == party);
        if exchange.is_some_and(|one| one.is_sent && !one.has_reply()) {
            self.owe();
        }
    }

    pub(super) fn count_reply(&mut self, now: u64) {
        if let Some(doubt) = &mut self.doubt {
            (doubt.owed, doubt.heard_at) = (doubt.owed.saturating_sub(1), now);
            doubt.lateness.get_or_insert(now.saturating_sub(doubt.since));
        }
    }

    fn owe(&mut self) {
        self.doubt.get_or_insert(Doubt {
            since: self.sent_at,
            owed: 1,
            lateness: None,
            heard_at: 0,
        });
    }

    fn is_mid_line(&self, errand: &Errand, now: u64) -> bool {
        !self.incoming.is_empty() && now < self.last_byte_at + errand.instrument.quiet
    }

    /// Sends the request once the line is clear.
    fn begin(
        &mut self,
        exchange: &mut Exchange,
        errand: &Errand,
        has_heard_all: bool,
        settings: Settings,
        world: &mut World,
    ) -> Poll<Result<(), Snag>> {
        let (now, quiet) = (world.now, errand.instrument.quiet);
        let is_listen = matches!(errand.request, Request::Listen);
        let is_clear = has_heard_all && !self.is_mid_line(errand, now);
        let patience =
            if errand.party == Party::Safety { quiet } else { errand.instrument.timeout };
        // One that has stalled is given time while the rig is safe, and not probe after probe.
        let has_stalled = is_listen && !self.is_set_up && self.owing(errand).is_some();
        let pause = match (has_stalled, is_listen) {
            (true, _) => 2 * errand.instrument.timeout,
            (_, true) => quiet,
            _ => errand.instrument.gap,
        };
        let since = if has_stalled { exchange.began } else { self.sent_at };
        if now < since + pause || (!is_clear && now < exchange.began + patience) {
            return Poll::Pending;
        } else if is_listen {
            return Poll::Ready(Ok(()));
        } else if !is_clear && errand.is_reading() {
            return Poll::Ready(Err(Snag::Babbling));
        }
        if self.doubt.is_some_and(|doubt| doubt.owed == 0) {
            self.doubt = None;
        }
        self.send(errand, settings, world)?;
        (exchange.is_sent, exchange.tries) = (true, exchange.tries + 1);
        if let Some(doubt) = self.doubt.as_mut().filter(|_| errand.has_reply()) {
            doubt.owed = doubt.owed.saturating_add(1);
        }
        let is_prompted =
            matches!(errand.instrument.protocol, Protocol::Text(text) if !text.prompt.is_empty());
        if errand.has_reply() || is_prompted { Poll::Pending } else { Poll::Ready(Ok(())) }
    }

    /// Decides what the lines so far amount to.
    fn attend(
        &mut self,
        exchange: &mut Exchange,
        errand: &Errand,
        habit: &mut Habit,
        world: &mut World,
    ) -> Poll<Result<(), Snag>> {
        let (now, end) = (world.now, self.sent_at + errand.instrument.timeout);
        if !errand.has_reply() {
            return match (exchange.is_prompted, now < end) {
                (true, _) => {
                    self.has_answered = true;
                    Poll::Ready(Ok(()))
                }
                (_, true) => Poll::Pending,
                _ => Poll::Ready(Err(Snag::NoPrompt)),
            };
        }
        let until = match exchange.found {
            Found::Reply | Found::Several => self.believed_from(exchange, errand, habit),
            Found::Nothing | Found::Unfit(Flaw::NoNumber | Flaw::Caution) => end,
            Found::Unfit(_) => {
                let usual = habit.slowest.map_or(2 * FIRST_REPLY_MILLISECONDS, u64::from);
                end.min(self.sent_at + usual + BETTER_LINE_MILLISECONDS)
            }
        };
        if now < until || (self.is_mid_line(errand, now) && now < end) {
            return Poll::Pending;
        }
        let snag = match exchange.found {
            Found::Reply | Found::Several => match self.distrust(exchange, errand, habit) {
                Some(snag) => snag,
                None => return Poll::Ready(self.accept(exchange, errand, habit)),
            },
            _ => self.miss(exchange, errand, now >= end),
        };
        let is_hopeless = exchange.misses >= MOST_MISSES || exchange.tries >= MOST_TRIES;
        if is_hopeless || !errand.can_be_repeated() {
            return Poll::Ready(Err(snag));
        }
        world.log(format_args!("{} is asked again", errand.instrument.name));
        exchange.again(now);
        Poll::Pending
    }

    /// When the true reply would have come, if the one in hand were another's.
    fn believed_from(&self, exchange: &Exchange, errand: &Errand, habit: &Habit) -> u64 {
        let (quiet, timeout) = (errand.instrument.quiet, errand.instrument.timeout);
        let takes = match habit.slowest.map(u64::from) {
            _ if errand.is_numbered() => return 0,
            Some(slowest) => slowest + slowest / 4 + quiet,
            None if exchange.may_be_echo && habit.wording.is_none() => timeout,
            None if matches!(errand.request, Request::Query(..)) => FIRST_REPLY_MILLISECONDS,
            None => 0,
        };
        let owed_until = self.owing(errand).map_or(0, |doubt| {
            let shown = doubt.lateness.map_or(0, |lateness| lateness + lateness / 2);
            let late = shown.clamp(LATE_TIMEOUTS.0 * timeout, LATE_TIMEOUTS.1 * timeout);
            doubt.heard_at + if self.is_watched { timeout } else { late }
        });
        // One that never stops talking is not waited out.
        let heard_at = exchange.heard_at.min(self.sent_at + timeout);
        (self.sent_at + takes.min(timeout)).max(heard_at + quiet).max(owed_until)
    }

    fn owing(&self, errand: &Errand) -> Option<Doubt> {
        self.doubt.filter(|doubt| doubt.owed > 0 && errand.party != Party::Safety)
    }

    /// Why the reply in hand cannot be taken as it is.
    fn distrust(
        &mut self,
        exchange: &mut Exchange,
        errand: &Errand,
        habit: &mut Habit,
    ) -> Option<Snag> {
        let was_in_doubt = errand.party != Party::Safety && self.doubt.take().is_some();
        if !errand.is_reading() || errand.is_numbered() {
            return None;
        } else if was_in_doubt {
            return Some(Snag::Ambiguous);
        } else if exchange.found == Found::Several {
            habit.learn_time(
                exchange.heard_at.saturating_sub(self.sent_at).min(errand.instrument.timeout),
            );
            return Some(Snag::Ambiguous);
        }
        let reply = self.reply.bytes();
        // The double of an earlier reply may also have run into a piece of this one.
        let mut ends =
            (0..reply.len().min(MOST_PIECE_BYTES)).map(|start| CRC.checksum(&reply[start..]));
        let is_repeat = ends.any(|end| self.readings.contains(&end));
        let looks_cut = matches!(errand.request, Request::Query(..)) && habit.looks_cut(reply);
        let is_odd = (is_repeat && self.is_unruly) || looks_cut;
        (is_odd && !core::mem::replace(&mut exchange.is_confirming, true))
            .then_some(Snag::Ambiguous)
    }

    fn miss(&mut self, exchange: &mut Exchange, errand: &Errand, has_timed_out: bool) -> Snag {
        exchange.misses += 1;
        if has_timed_out && !errand.is_numbered() {
            self.owe();
        }
        let is_cut_short = !self.incoming.is_empty();
        if is_cut_short {
            self.reply.replace(self.incoming.bytes());
        }
        match exchange.found {
            Found::Unfit(flaw @ Flaw::Damaged) => Snag::Unfit(flaw),
            _ if is_cut_short => Snag::CutShort,
            Found::Unfit(flaw) => Snag::Unfit(flaw),
            _ => {
                self.is_silent = true;
                Snag::Silent
            }
        }
    }

    fn accept(
        &mut self,
        exchange: &Exchange,
        errand: &Errand,
        habit: &mut Habit,
    ) -> Result<(), Snag> {
        habit.learn_time(exchange.heard_at.saturating_sub(self.sent_at));
        self.has_answered = true;
        let reply = self.reply.bytes();
        if let Request::Query(..) = errand.request {
            if text::tone(reply) == Tone::Overload {
                return Err(Snag::Overload);
            }
            habit.learn_text(reply);
        }
        if errand.is_reading() {
            self.readings.rotate_right(1);
            (self.readings[0], self.last_reading) =
                (CRC.checksum(reply), Some(LastReading::of(reply)));
        }
        Ok(())
    }
}
