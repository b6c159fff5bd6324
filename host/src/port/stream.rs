//! The bytes of an instrument, on a serial port or a socket alike.

use std::fmt;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use serialport::SerialPort;
use socket2::{SockRef, TcpKeepalive};

use super::line::{Serial, pseudo_terminal};
use super::{Line, WRITE_PATIENCE};
use crate::interrupt::GLANCE;

/// A short time-out for replies must not cut a connection's making short.
const LEAST_CONNECTING: Duration = Duration::from_secs(2);
const MOST_CONNECTING: Duration = Duration::from_secs(5);
/// An instrument that has restarted says nothing of it until something is sent to it.
const KEEPALIVE: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, PartialEq)]
pub enum Endpoint {
    Serial(String, Line),
    /// A host and its port, in small letters so that one has one name.
    Tcp(String),
}

pub enum Stream {
    Serial(Serial),
    Tcp(TcpStream),
}

impl Endpoint {
    /// A socket, or else a serial port with this line. The error goes on from the name.
    pub fn named(name: &str, line: Line) -> Result<Self, &'static str> {
        let Some((scheme, place)) = name.split_once("://") else {
            return Ok(Self::Serial(name.to_owned(), line));
        };
        let place = place.trim_end_matches('/');
        let is_whole = |(host, port): (&str, &str)| !host.is_empty() && port.parse::<u16>().is_ok();
        let is_sound =
            scheme.eq_ignore_ascii_case("tcp") && place.rsplit_once(':').is_some_and(is_whole);
        is_sound
            .then(|| Self::Tcp(place.to_ascii_lowercase()))
            .ok_or("must be a serial port, or read like tcp://host:4001")
    }

    /// Whether opening it moves real wires, which resets some boards.
    pub fn is_hardware(&self) -> bool {
        matches!(self, Self::Serial(path, _) if pseudo_terminal(path).is_none())
    }

    pub fn time_of_bytes(&self, bytes: u32) -> Duration {
        match self {
            Self::Serial(_, line) => Duration::from_secs(11) * bytes / line.baud,
            Self::Tcp(_) => Duration::ZERO,
        }
    }

    pub fn open(&self, patience: Duration) -> Result<Stream, String> {
        match self {
            Self::Serial(path, line) => line.open(path).map(Stream::Serial),
            Self::Tcp(place) => connect(place, patience.clamp(LEAST_CONNECTING, MOST_CONNECTING))
                .map(Stream::Tcp)
                .map_err(|error| format!("cannot connect to {self}: {error}")),
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial(path, _) => f.write_str(path),
            Self::Tcp(place) => write!(f, "tcp://{place}"),
        }
    }
}

fn connect(place: &str, patience: Duration) -> io::Result<TcpStream> {
    let mut outcome = Err(ErrorKind::NotFound.into());
    for address in place.to_socket_addrs()? {
        outcome = outcome.or_else(|_: io::Error| TcpStream::connect_timeout(&address, patience));
    }
    let socket = outcome?;
    socket.set_nodelay(true)?;
    socket.set_write_timeout(Some(WRITE_PATIENCE))?;
    let keepalive = TcpKeepalive::new().with_time(KEEPALIVE).with_interval(KEEPALIVE);
    // A system that cannot do this can still drive the instrument.
    let _ = SockRef::from(&socket).set_tcp_keepalive(&keepalive);
    Ok(socket)
}

impl Stream {
    pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Serial(port) => {
                port.set_timeout(WRITE_PATIENCE)?;
                port.write_all(bytes)
            }
            Self::Tcp(socket) => {
                socket.set_nonblocking(false).and_then(|()| socket.write_all(bytes))
            }
        }
    }

    /// What has come, without waiting for more.
    pub fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.receive_within(buffer, Duration::ZERO)
    }

    /// The same, but with nothing there it waits so long.
    pub fn receive_within(&mut self, buffer: &mut [u8], wait: Duration) -> io::Result<usize> {
        let read = match self {
            // On Windows a time-out of 0 would mean none.
            Self::Serial(port) if cfg!(windows) && wait.is_zero() && port.bytes_to_read()? == 0 => {
                return Ok(0);
            }
            Self::Serial(port) => {
                port.set_timeout(if cfg!(windows) { GLANCE } else { wait })?;
                port.read(buffer)
            }
            Self::Tcp(socket) => {
                // The other end may hold a second line back until the first is acknowledged.
                #[cfg(target_os = "linux")]
                let _ = std::os::linux::net::TcpStreamExt::set_quickack(socket, true);
                socket.set_nonblocking(wait.is_zero())?;
                socket.set_read_timeout(Some(wait).filter(|wait| !wait.is_zero()))?;
                socket.read(buffer)
            }
        };
        use ErrorKind::{Interrupted, TimedOut, WouldBlock};
        match read {
            Ok(0) => Err(io::Error::new(ErrorKind::UnexpectedEof, "the other end has closed it")),
            Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => Ok(0),
            read => read,
        }
    }
}

/// The last command, which is a `safe` one, must leave before the port closes.
impl Drop for Stream {
    fn drop(&mut self) {
        let (Self::Serial(port), start) = (self, Instant::now()) else { return };
        while port.bytes_to_write().is_ok_and(|left| left > 0) && start.elapsed() < WRITE_PATIENCE {
            std::thread::sleep(GLANCE);
        }
        #[cfg(unix)]
        super::line::unlock(port);
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_socket_is_kept_alive() {
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let socket = connect(&listener.local_addr().unwrap().to_string(), MOST_CONNECTING).unwrap();
        assert!(SockRef::from(&socket).keepalive().unwrap());
    }

    #[test]
    fn a_port_is_free_once_closed_though_a_child_has_its_descriptor() {
        let (_master, slave) = Serial::pair().unwrap();
        let endpoint = Endpoint::Serial(slave.name().unwrap(), Line::at(9600));
        let stream = endpoint.open(Duration::ZERO).unwrap();
        let Stream::Serial(port) = &stream else { unreachable!() };
        let _inherited = port.try_clone_native().unwrap();
        assert!(endpoint.open(Duration::ZERO).is_err());
        drop(stream);
        endpoint.open(Duration::ZERO).unwrap();
    }
}
