//! A serial port that speaks in lines, for devices and instruments alike.

use std::io::{self, ErrorKind, Read, Write};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

use crate::interrupt::GLANCE;

/// Anything longer is no reply, and is dropped.
const LONGEST_LINE: usize = 1 << 20;
const WRITE_PATIENCE: Duration = Duration::from_secs(2);

pub struct Serial {
    port: Box<dyn SerialPort>,
    received: Vec<u8>,
}

impl Serial {
    pub fn open(path: &str, baud: u32) -> Result<Self, String> {
        let port = without_sticky_lock(path, || serialport::new(path, baud).open());
        let port = port.map_err(|error| {
            format!("cannot open the port {path}: {error}; `paretino ports` lists those there are")
        })?;
        let mut serial = Self { port, received: Vec::new() };
        serial.discard_input();
        Ok(serial)
    }

    pub fn discard_input(&mut self) {
        self.received.clear();
        // A port that has gone will say so at the next read.
        let _ = self.port.clear(ClearBuffer::Input);
    }

    pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.set_timeout(WRITE_PATIENCE)?;
        self.port.write_all(bytes)
    }

    /// Waits a moment for more bytes, and says whether any came.
    pub fn listen(&mut self) -> io::Result<bool> {
        if self.received.len() > LONGEST_LINE {
            self.received.clear();
        }
        self.port.set_timeout(GLANCE)?;
        let mut buffer = [0; 4096];
        match self.port.read(&mut buffer) {
            Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
            Ok(count) => {
                self.received.extend(&buffer[..count]);
                Ok(true)
            }
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(false)
            }
            Err(error) => Err(error),
        }
    }

    /// The next line that has come whole and is not empty.
    pub fn take_line(&mut self) -> Option<Vec<u8>> {
        loop {
            let end = self.received.iter().position(|byte| b"\r\n".contains(byte))?;
            let mut line: Vec<u8> = self.received.drain(..=end).collect();
            line.pop();
            if !line.is_empty() {
                return Some(line);
            }
        }
    }
}

/// A pseudo-terminal stays closed to others after the process that claimed it is killed, which
/// would stop a run from resuming. So that claim is lifted; the file lock, which dies with us, stays.
#[cfg(unix)]
fn without_sticky_lock<T>(path: &str, open: impl FnOnce() -> T) -> T {
    use rustix::fs::{Mode, OFlags};

    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let pseudo = std::fs::canonicalize(path).ok().filter(|path| path.starts_with("/dev/pts"));
    let handle = pseudo.and_then(|path| rustix::fs::open(path, flags, Mode::empty()).ok());
    let port = open();
    if let Some(handle) = handle {
        let _ = rustix::termios::ioctl_tiocnxcl(handle);
    }
    port
}

#[cfg(not(unix))]
fn without_sticky_lock<T>(_: &str, open: impl FnOnce() -> T) -> T {
    open()
}
