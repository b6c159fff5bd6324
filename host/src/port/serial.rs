//! A serial port that speaks in lines, for a device.

use std::io::{self, ErrorKind, Read, Write};

use serialport::{ClearBuffer, SerialPort};

use super::{Line, WRITE_PATIENCE};
use crate::interrupt::GLANCE;

/// Anything longer is no reply, and is dropped.
const LONGEST_LINE: usize = 1 << 20;

pub struct Serial {
    port: Box<dyn SerialPort>,
    received: Vec<u8>,
}

impl Serial {
    pub fn open(path: &str, baud: u32) -> Result<Self, String> {
        let port = Line::at(baud).open(path)?;
        // A port that has gone will say so at the next read.
        let _ = port.clear(ClearBuffer::Input);
        Ok(Self { port, received: Vec::new() })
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
