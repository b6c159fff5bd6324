//! A port or a socket that speaks in lines, for a device.

use std::io;
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

use super::{Endpoint, Stream};
use crate::interrupt::GLANCE;

/// Anything longer is no reply, and is dropped.
const LONGEST_LINE: usize = 1 << 20;

pub struct Lines {
    stream: Stream,
    received: Vec<u8>,
}

impl Lines {
    pub fn open(endpoint: &Endpoint) -> Result<Self, String> {
        let stream = endpoint.open(Duration::ZERO)?;
        if let Stream::Serial(port) = &stream {
            // A port that has gone will say so at the next read.
            let _ = port.clear(ClearBuffer::Input);
        }
        Ok(Self { stream, received: Vec::new() })
    }

    pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stream.send(bytes)
    }

    /// Waits a moment for more bytes, and says whether any came.
    pub fn listen(&mut self) -> io::Result<bool> {
        if self.received.len() > LONGEST_LINE {
            self.received.clear();
        }
        let mut buffer = [0; 4096];
        let count = self.stream.receive_within(&mut buffer, GLANCE)?;
        self.received.extend(&buffer[..count]);
        Ok(count > 0)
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
