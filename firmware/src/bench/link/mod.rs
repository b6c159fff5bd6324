//! One port, and the care that it takes to be sure that a reply is the one to its request.
//!
//! A line of text or an RTU frame does not say what it answers. So nothing that came before a request
//! counts; a link goes on listening after a reply, for as long as the true one could take; and after
//! a silence it believes nothing until the late reply has come, or has had ample time to.

mod buffer;
mod exchange;
mod explain;
mod habit;
mod hear;
mod judge;
mod send;

use core::task::Poll;

pub use explain::Snag;
pub use habit::Habit;
pub use send::Settings;

use super::description::{Instrument, Picks, Text};
use super::modbus::Register;
use super::wiring::{Down, World};
use buffer::Buffer;
use exchange::{Doubt, Exchange};

/// What is wanted of an instrument.
#[derive(Clone)]
pub enum Request<'a> {
    /// Only to hear what it has said unasked.
    Listen,
    Command(Text<'a>),
    /// The query for its error queue.
    Errors(Text<'a>),
    Query(Text<'a>, Picks<'a>),
    Write(Register, f64),
    Read(Register),
}

/// Who has a link. Each waits until the other's exchange is over.
#[derive(Clone, Copy, PartialEq)]
pub enum Party {
    Probe,
    Watch,
    /// It waits for nothing that it can do without.
    Safety,
}

pub struct Errand<'a> {
    pub party: Party,
    pub instrument: Instrument<'a>,
    pub request: Request<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Port {
    Closed,
    /// It is open, and takes commands from this time on.
    Open(u64),
}

/// The state of one port of a bench.
pub struct Link<'m> {
    port: Port,
    /// The last request, the line or frame that is coming in, and the reply that counts so far.
    sent: Buffer<'m>,
    incoming: Buffer<'m>,
    reply: Buffer<'m>,
    sent_at: u64,
    last_byte_at: u64,
    after_return: bool,
    transaction: u16,
    exchange: Option<Exchange>,
    doubt: Option<Doubt>,
    /// The checksums of the latest commands, whose echoes may still be on their way.
    commands: [u32; 8],
    /// Whether a complaint now would be about this probe.
    is_commanded: bool,
    /// Whether it has ever sent a line too many.
    is_unruly: bool,
    /// The checksums of the latest replies that became readings, whose doubles may yet come.
    readings: [u32; 8],
    last_reading: Option<judge::LastReading>,
    acknowledging: Habit,
    /// Whether a line came that could have been the true reply to a reading of this round.
    pub(super) is_suspect: bool,
    /// Whether it has answered since the last command, and so has had that.
    pub(super) has_answered: bool,
    /// Whether this probe was taken again because it had hung up, and whether it always does.
    pub(super) has_hung_up: bool,
    pub(super) always_hangs_up: bool,
    /// Whether it has said nothing since it last let a request go unanswered.
    pub(super) is_silent: bool,
    /// Whether a trip depends on it, so that it cannot be left alone for long.
    pub(super) is_watched: bool,
    /// Whether it has had its `setup`, and this probe's settings.
    pub(super) is_set_up: bool,
    pub(super) is_set: bool,
    /// Whether a probe has sent it a command since the sequence last looked.
    pub(super) is_ordered: bool,
    /// Whether it was sent anything since it was last made safe.
    pub(super) is_live: bool,
    /// Whether the last try to open it failed.
    pub(super) is_out_of_reach: bool,
}

impl<'m> Link<'m> {
    /// A closed link. No request and no reply can be longer than a third of `memory`.
    pub fn new(memory: &'m mut [u8]) -> Self {
        let third = memory.len() / 3;
        let (sent, rest) = memory.split_at_mut(third);
        let (incoming, reply) = rest.split_at_mut(third);
        Self {
            port: Port::Closed,
            sent: Buffer::new(sent),
            incoming: Buffer::new(incoming),
            reply: Buffer::new(reply),
            sent_at: 0,
            last_byte_at: 0,
            after_return: false,
            transaction: 0,
            exchange: None,
            doubt: None,
            commands: [0; _],
            is_commanded: false,
            is_unruly: false,
            readings: [0; _],
            last_reading: None,
            acknowledging: Habit::NEW,
            is_suspect: false,
            has_answered: true,
            has_hung_up: false,
            always_hangs_up: false,
            is_silent: false,
            is_watched: false,
            is_set_up: false,
            is_set: false,
            is_ordered: false,
            is_live: false,
            is_out_of_reach: false,
        }
    }

    /// Makes it as it was when new.
    pub(super) fn reset(&mut self) {
        let Self { sent, incoming, reply, .. } = core::mem::replace(self, Self::new(&mut []));
        (self.sent, self.incoming, self.reply) = (sent, incoming, reply);
        [&mut self.sent, &mut self.incoming, &mut self.reply].into_iter().for_each(Buffer::clear);
    }

    /// Opens the port if it is closed, and waits for the instrument to start.
    pub(super) fn open(&mut self, to: &Instrument, world: &mut World) -> Poll<Result<(), Down>> {
        if self.port == Port::Closed {
            let opened = core::task::ready!(world.wiring.open(to.port));
            self.is_out_of_reach = opened.is_err();
            opened?;
            world.log(format_args!("{} is open", to.name));
            self.port = Port::Open(world.now + to.startup);
        }
        match self.port {
            Port::Open(from) if world.now >= from => Poll::Ready(Ok(())),
            _ => Poll::Pending,
        }
    }

    /// The instrument may have restarted, so it counts as neither set up nor set.
    pub(super) fn close(&mut self, port: usize, world: &mut World) {
        if core::mem::replace(&mut self.port, Port::Closed) != Port::Closed {
            world.wiring.close(port);
        }
        if let Some(exchange) = self.exchange {
            self.abandon(exchange.party);
        }
        self.incoming.clear();
        (self.is_set_up, self.is_set, self.is_silent) = (false, false, false);
    }

    pub(super) fn is_closed(&self) -> bool {
        self.port == Port::Closed
    }

    /// What was said before now is not about what comes next.
    pub(super) fn forget_commands(&mut self) {
        self.is_commanded = false;
    }

    pub(super) fn begin_round(&mut self) {
        self.is_suspect = false;
        self.last_reading.iter_mut().for_each(|last| last.is_of_this_round = false);
    }

    /// When it was asked for the last of its readings, if that was in this round.
    pub(super) fn read_at(&self) -> Option<u64> {
        self.last_reading.filter(|last| last.is_of_this_round).map(|_| self.sent_at)
    }

    /// The reply that ended the last exchange.
    pub(super) fn reply(&self) -> &[u8] {
        self.reply.bytes()
    }
}
