//! Serving the port: lines come in, commands change the machine, replies go out.

mod dialogue;

use crate::Board;
use crate::journal::Journal;
use crate::machine::{Machine, Phase, Port};
use crate::onboard::{OwnBench, Pins, Workbench};
use crate::wire::line::LineReader;
use dialogue::Dialogue;

/// A study behind the line protocol, with its journal and its on-board loop.
pub struct Instrument<'a> {
    machine: Machine<'a>,
    journal: Journal,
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
            journal: Journal::default(),
            dialogue: Dialogue::default(),
            reader: LineReader::new(incoming),
            current,
            started: false,
        }
    }

    /// Carries out one line, or one step of the on-board loop. If it returns `false` there was
    /// nothing to do, and the board may sleep until a byte arrives or a millisecond has passed.
    pub fn poll(&mut self, board: &mut dyn Board) -> bool {
        self.serve(board, None)
    }

    /// As [`poll`](Self::poll), for a board on whose pins a host can describe a bench. Every poll must
    /// then be this one, with the same bench, and lines must take 1280 bytes.
    pub fn poll_with<P: Pins>(&mut self, board: &mut dyn Board, bench: &mut OwnBench<P>) -> bool {
        self.serve(board, Some(bench))
    }

    #[inline(never)]
    fn serve(&mut self, board: &mut dyn Board, bench: Option<&mut dyn Workbench>) -> bool {
        let bench = bench.map(|bench| bench as _);
        let mut port = Port::new(board, bench, &mut self.journal, &mut self.reader);
        if !core::mem::replace(&mut self.started, true) {
            self.machine.start(&mut port, self.current, |ledger, line| ledger.replay(line));
            Self::obey_stop(&mut self.machine, &mut port);
        }
        port.board.feed_watchdog();
        // No flood of lines may keep the trips from being watched.
        let progress = port.poll_bench();
        self.machine.catch_up(&mut port);
        let worked = match port.take_line(self.current) {
            Some((line, flaw)) => {
                port.owes_reply = line.contains(&b'?');
                self.dialogue.hear(line, flaw, &mut self.machine, &mut port);
                port.owes_reply = false;
                self.machine.finish_asking(&mut port);
                true
            }
            None => self.dialogue.is_quiet(&mut port) && self.machine.step_rig(progress, &mut port),
        };
        Self::obey_stop(&mut self.machine, &mut port);
        self.dialogue.await_retry(&mut port);
        self.machine.note_conditions(&mut port);
        worked
    }

    /// The line itself comes again, or is still waiting, and then gets its reply.
    fn obey_stop(machine: &mut Machine, port: &mut Port) {
        machine.catch_up(port);
        if port.was_stopped && !machine.has_rig_ended() {
            machine
                .stop_rig(Phase::Idle, port)
                .unwrap_or_else(|fault| machine.status.report(fault));
        }
    }
}
