//! Serving the port: lines come in, commands change the machine, replies go out.

mod dialogue;

use crate::Board;
use crate::machine::{Machine, Port};
use crate::wire::line::LineReader;
use dialogue::Dialogue;

/// A study behind the line protocol, with its journal and its on-board loop.
pub struct Instrument<'a> {
    machine: Machine<'a>,
    dialogue: Dialogue,
    reader: LineReader<'a>,
    /// The line being carried out. The reader goes on beside it, to answer polls.
    current: &'a mut [u8],
    started: bool,
}

impl<'a> Instrument<'a> {
    /// Takes two lines of `line_length` bytes from `memory` and gives the rest to the study, which
    /// the first poll restores from the board's flash. A study needs lines of 64 bytes, and 25 more
    /// for each setpoint, objective and limit.
    #[inline(never)]
    pub fn new(memory: &'a mut [u64], line_length: usize) -> Self {
        let words = line_length.div_ceil(8).min(memory.len() / 2);
        let (lines, memory) = memory.split_at_mut(2 * words);
        let lines: &mut [u8] = bytemuck::cast_slice_mut(lines);
        let (incoming, current) = lines.split_at_mut(8 * words);
        Self {
            machine: Machine::new(memory),
            dialogue: Dialogue::default(),
            reader: LineReader::new(incoming),
            current,
            started: false,
        }
    }

    /// Carries out one line, or one step of the on-board loop. If it returns `false` there was
    /// nothing to do, and the board may sleep until a byte arrives or a millisecond has passed.
    #[inline(never)]
    pub fn poll(&mut self, board: &mut dyn Board) -> bool {
        if !core::mem::replace(&mut self.started, true) {
            self.machine.start(board, self.current, |ledger, command| ledger.apply(command));
        }
        board.feed_watchdog();
        let mut port = Port::new(board, &mut self.reader);
        let worked = match port.take_line(self.current) {
            Some((line, flaw)) => {
                self.dialogue.hear(line, flaw, &mut self.machine, &mut port);
                self.machine.finish_asking(&mut port);
                true
            }
            None => self.dialogue.is_quiet(&mut port) && self.machine.step_rig(&mut port),
        };
        self.dialogue.await_retry(&mut port);
        self.machine.note_conditions();
        worked
    }
}
