//! The firmware library on a board that exists only in memory.

use std::collections::VecDeque;
use std::time::Instant;

use paretino_firmware::{Board, Identity, Instrument};
use self_cell::{MutBorrow, self_cell};

use crate::mirror::MEMORY_WORDS;

/// What it and `sim` give as their model.
const MODEL: &str = "built-in";

/// Whether a [model and serial number](super::board_in) are a board's, and not this device's or `sim`'s.
pub fn is_board(board: &str) -> bool {
    board.split_once(',').is_none_or(|(model, _)| model != MODEL)
}

pub const LINE_LENGTH: usize = 4096;
pub const WORDS: usize = MEMORY_WORDS + 2 * LINE_LENGTH / 8;

/// The built-in device's clock counts nanoseconds.
pub struct Clock(Instant);

impl Clock {
    pub const IDENTITY: Identity = Identity::new(MODEL, 0, 1_000_000_000);

    pub fn start() -> Self {
        Self(Instant::now())
    }

    pub fn ticks(&self) -> u64 {
        self.0.elapsed().as_nanos() as u64
    }
}

self_cell!(
    struct Owned {
        owner: MutBorrow<Vec<u64>>,
        #[covariant]
        dependent: Instrument,
    }
);

pub struct BuiltIn {
    instrument: Owned,
    board: Memory,
}

struct Memory {
    clock: Clock,
    incoming: VecDeque<u8>,
    outgoing: Vec<u8>,
}

impl Board for Memory {
    fn identity(&self) -> Identity {
        Clock::IDENTITY
    }

    fn read(&mut self) -> Option<u8> {
        self.incoming.pop_front()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.outgoing.extend(bytes);
    }

    fn ticks(&mut self) -> u64 {
        self.clock.ticks()
    }
}

impl BuiltIn {
    pub fn new() -> Self {
        let memory = MutBorrow::new(vec![0; WORDS]);
        Self {
            instrument: Owned::new(memory, |memory| {
                Instrument::new(memory.borrow_mut(), LINE_LENGTH)
            }),
            board: Memory {
                clock: Clock::start(),
                incoming: VecDeque::new(),
                outgoing: Vec::new(),
            },
        }
    }

    /// The reply to a line, without its end.
    pub fn exchange(&mut self, line: &[u8]) -> Vec<u8> {
        self.board.incoming.extend(line);
        self.instrument
            .with_dependent_mut(|_, instrument| while instrument.poll(&mut self.board) {});
        self.board.outgoing.pop();
        std::mem::take(&mut self.board.outgoing)
    }
}
