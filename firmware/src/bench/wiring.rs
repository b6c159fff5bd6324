//! What a sequence needs of the world, and what it tells of its work.

use core::fmt::Arguments;
use core::task::Poll;

use super::description::{Input, Output};

const ELSEWHERE: &str = "is only to be had on a board";

/// The ports of a bench, each known by its index. No call may wait for an instrument.
pub trait Wiring {
    /// Opens a port. It is called again until it is ready.
    fn open(&mut self, port: usize) -> Poll<Result<(), Down>>;

    /// Gives up a port.
    fn close(&mut self, port: usize);

    /// Sends all of `bytes`.
    fn send(&mut self, port: usize, bytes: &[u8]) -> Result<(), Down>;

    /// The next byte, if one has come.
    fn receive(&mut self, port: usize) -> Result<Option<u8>, Down>;

    /// Whether a port can die with no sign but silence, as a TCP connection can.
    fn can_die_silently(&self, _port: usize) -> bool {
        false
    }

    /// Gives one of a board's outputs a level from 0 to 1. The error goes on from its name.
    fn drive(&mut self, _: Output, _level: f64) -> Result<(), &'static str> {
        Err(ELSEWHERE)
    }

    /// Reads one of a board's inputs, which may take some milliseconds.
    fn sense(&mut self, _: Input) -> Result<f64, &'static str> {
        Err(ELSEWHERE)
    }

    /// Takes note of something, for a transcript or a person.
    fn note(&mut self, note: Note);
}

/// A port cannot be opened, or has gone. The wiring knows why.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Down;

/// Something that happened, in words.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Note<'a> {
    /// A line or a frame that was sent or received, or what was made of it.
    Transcript(Arguments<'a>),
    /// What the sequence waits for now.
    Waiting(Arguments<'a>),
    /// Why commands that the rig has had are sent again.
    Repeating(Arguments<'a>),
    /// A setpoint has not stayed where it was, and what is done about that.
    Strayed(Arguments<'a>),
    /// Why the probe ends, and all is made safe.
    Trouble(Trouble, Arguments<'a>),
    /// A `safe` command may not have been carried out.
    Unsafe(Arguments<'a>),
}

/// What is to blame for a probe that gave no result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trouble {
    /// Perhaps the setpoints: they were refused or not reached, or a meter was overloaded.
    Failed,
    /// An instrument gave no reply that could be trusted.
    Unreadable,
    /// The bench: a port stays closed, or `setup` was refused.
    Broken,
    /// A reading went past its trip.
    Tripped,
}

/// The time in milliseconds, and the wiring.
pub struct World<'w> {
    pub now: u64,
    pub wiring: &'w mut dyn Wiring,
}

impl World<'_> {
    pub fn log(&mut self, words: Arguments) {
        self.wiring.note(Note::Transcript(words));
    }
}
