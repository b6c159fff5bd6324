//! The built-in device behind a port, with a simulated plant as its rig.

mod outlet;

use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

pub use outlet::Outlet;
use paretino_firmware::rig::{Plant, Rig};
use paretino_firmware::{Board, Identity, Instrument};

use super::built_in::{Clock, LINE_LENGTH, WORDS};
use crate::error::Result;

struct Terminal<R> {
    clock: Clock,
    outlet: Outlet,
    next: Option<u8>,
    line: Vec<u8>,
    rig: R,
}

impl<R: Rig> Board for Terminal<R> {
    fn identity(&self) -> Identity {
        Clock::IDENTITY
    }

    fn read(&mut self) -> Option<u8> {
        self.next.take().or_else(|| self.outlet.incoming.try_recv().ok())
    }

    fn write(&mut self, bytes: &[u8]) {
        self.line.extend(bytes);
        if self.line.ends_with(b"\n") {
            (self.outlet.send)(&std::mem::take(&mut self.line));
        }
    }

    fn ticks(&mut self) -> u64 {
        self.clock.ticks()
    }

    fn rig(&mut self) -> Option<&mut dyn Rig> {
        Some(&mut self.rig)
    }
}

/// Serves until the process is stopped.
pub fn serve(outlet: Outlet) -> Result<()> {
    let (plant, mut memory) = (Plant::new(), vec![0; WORDS]);
    let mut board =
        Terminal { clock: Clock::start(), outlet, next: None, line: Vec::new(), rig: plant.rig() };
    let mut instrument = Instrument::new(&mut memory, LINE_LENGTH);
    loop {
        while instrument.poll(&mut board) {}
        board.next = match board.outlet.incoming.recv_timeout(Duration::from_millis(1)) {
            Err(RecvTimeoutError::Disconnected) => return Err(failed!("the terminal was closed")),
            received => received.ok(),
        };
    }
}
