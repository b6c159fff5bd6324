//! The built-in device on a pseudo-terminal, with a simulated plant as its rig.

use std::io::{ErrorKind, Read, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use paretino_firmware::rig::{Plant, Rig};
use paretino_firmware::{Board, Identity, Instrument};
use serialport::{SerialPort, TTYPort};

use super::built_in::{Clock, LINE_LENGTH, WORDS};
use crate::error::Result;

pub struct Sim {
    pub path: String,
    master: TTYPort,
    /// Held open, so that the terminal outlives each of its users.
    _slave: TTYPort,
}

struct Terminal<R> {
    clock: Clock,
    port: TTYPort,
    incoming: Receiver<u8>,
    next: Option<u8>,
    line: Vec<u8>,
    rig: R,
}

impl<R: Rig> Board for Terminal<R> {
    fn identity(&self) -> Identity {
        Clock::IDENTITY
    }

    fn read(&mut self) -> Option<u8> {
        self.next.take().or_else(|| self.incoming.try_recv().ok())
    }

    fn write(&mut self, bytes: &[u8]) {
        self.line.extend(bytes);
        if self.line.ends_with(b"\n") {
            // As on a UART, what nobody reads is lost.
            let _ = self.port.write_all(&std::mem::take(&mut self.line));
        }
    }

    fn ticks(&mut self) -> u64 {
        self.clock.ticks()
    }

    fn rig(&mut self) -> Option<&mut dyn Rig> {
        Some(&mut self.rig)
    }
}

impl Sim {
    pub fn open() -> Result<Self> {
        let (master, slave) =
            TTYPort::pair().map_err(|error| failed!("no pseudo-terminal: {error}"))?;
        Ok(Self { path: slave.name().unwrap_or_default(), master, _slave: slave })
    }

    /// Serves until the process is stopped.
    pub fn serve(self) -> Result<()> {
        let mut reader = self.master.try_clone_native().map_err(|error| failed!("{error}"))?;
        let (sender, incoming) = sync_channel(1 << 16);
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            loop {
                match reader.read(&mut buffer) {
                    Ok(count) if buffer[..count].iter().all(|&byte| sender.send(byte).is_ok()) => {}
                    Err(error)
                        if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                    }
                    _ => return,
                }
            }
        });
        let (plant, mut memory) = (Plant::new(), vec![0; WORDS]);
        let (clock, port, rig) = (Clock::start(), self.master, plant.rig());
        let mut board = Terminal { clock, port, incoming, next: None, line: Vec::new(), rig };
        let mut instrument = Instrument::new(&mut memory, LINE_LENGTH);
        loop {
            while instrument.poll(&mut board) {}
            board.next = match board.incoming.recv_timeout(Duration::from_millis(1)) {
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(failed!("the terminal was closed"));
                }
                received => received.ok(),
            };
        }
    }
}
