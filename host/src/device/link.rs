//! Requests that arrive: numbered, checksummed, and sent again until their own reply comes back.

use std::time::{Duration, Instant};

use paretino_firmware::wire::{CANCEL, code, frame};

use super::built_in::BuiltIn;
use super::usb;
use crate::error::{Error, Kind, Result};
use crate::interrupt;
use crate::port::{Endpoint, Line, Lines};

/// Long enough for a board that resets when its port is opened.
const PATIENCE_AT_FIRST: Duration = Duration::from_secs(5);
/// Long enough for a board that stalls to erase its flash. A busy one answers, so has any time.
const PATIENCE: Duration = Duration::from_secs(12);
/// How long a board that was unplugged has to come back.
pub const RECONNECTING: Duration = Duration::from_secs(15);
pub const BETWEEN_CONNECTIONS: Duration = Duration::from_millis(200);
/// A request is sent again after so much silence. It is shorter than the time for which a board
/// that runs alone waits for a host that it has turned away.
const SILENCE: Duration = Duration::from_millis(120);
/// A framed line is this much longer than its command.
const FRAMING: usize = 22;

#[derive(Debug, Clone, clap::Args)]
pub struct Address {
    /// The serial port of a board, tcp://HOST:PORT, or `auto` for the only Paretino on USB; without it, the built-in device is used
    #[arg(long)]
    pub port: Option<String>,
    /// The port's speed
    #[arg(long, default_value_t = 115_200, value_parser = clap::value_parser!(u32).range(1..))]
    pub baud: u32,
    /// The only board that may answer. A rig hangs on one, and a lost port may come back as another.
    #[arg(skip)]
    pub board: Option<String>,
}

impl Address {
    pub const BUILT_IN: Self = Self { port: None, baud: 115_200, board: None };
}

enum Transport {
    BuiltIn(Box<BuiltIn>),
    Port(Lines),
    Closed,
}

pub struct Device {
    transport: Transport,
    /// As it was given: under `auto`, a board may come back on another port. Once greeted, it is of that board alone.
    pub(super) address: Address,
    port: Option<String>,
    sequence: u32,
    pub(super) patience: Duration,
    line_length: usize,
    pub identity: String,
    pub revision: u32,
    pub ticks_per_second: u32,
}

impl Device {
    pub fn connect(address: &Address) -> Result<Self> {
        Self::open(address)?.greet()
    }

    pub(super) fn open(address: &Address) -> Result<Self> {
        let port = match address.port.as_deref() {
            Some("auto") => Some(usb::only(usb::list()?)?),
            _ => address.port.clone(),
        };
        let transport = match &port {
            None => Transport::BuiltIn(Box::new(BuiltIn::new())),
            Some(name) => {
                let endpoint = Endpoint::named(name, Line::at(address.baud));
                let endpoint = endpoint.map_err(|rule| input!("the port {name} {rule}"))?;
                Transport::Port(
                    Lines::open(&endpoint).map_err(|cause| Error::new(Kind::Lost, cause))?,
                )
            }
        };
        Ok(Self {
            transport,
            address: address.clone(),
            port,
            // At random, so that no request is taken for a repeat of the last host's.
            sequence: fastrand::u32(1..1_000_000_000),
            patience: PATIENCE_AT_FIRST,
            line_length: usize::MAX,
            identity: String::new(),
            revision: 0,
            ticks_per_second: 0,
        })
    }

    /// Frees the port. From now on the device counts as lost.
    pub(super) fn close(&mut self) {
        self.transport = Transport::Closed;
    }

    pub(super) fn greet(self) -> Result<Self> {
        let mut device = self;
        device.identify()?;
        device.patience = PATIENCE;
        device.revision = device.query("SYST:REV?", |fields| fields.whole())?;
        device.ticks_per_second = device.query("SYST:CLOC?", |fields| fields.whole())?;
        device.line_length = device.capacity()?.1;
        Ok(device)
    }

    pub(super) fn identify(&mut self) -> Result<()> {
        let advice =
            "check that the port and its speed are right, and that the board runs Paretino";
        self.identity = self.request("*IDN?").map_err(|error| error.with_advice(advice))?;
        let (name, found) = (self.name(), board_in(&self.identity));
        match self.address.board.get_or_insert_with(|| found.to_owned()) {
            own if own == found => Ok(()),
            own => Err(failed!(
                "{name} is now the board {found}, not {own}, whose rig may go on; `paretino ports` \
                 helps to find its --port"
            )),
        }
    }

    pub fn is_built_in(&self) -> bool {
        self.port.is_none()
    }

    pub fn name(&self) -> String {
        self.port
            .as_ref()
            .map_or("the built-in device".into(), |port| format!("the device on {port}"))
    }

    /// Has a command carried out once, and gives its answer.
    pub fn request(&mut self, command: &str) -> Result<String> {
        if command.len() + FRAMING > self.line_length {
            let (name, most) = (self.name(), self.line_length);
            let cause = format!("study too large: {name} takes lines of at most {most} bytes");
            return Err(Error::new(Kind::Refused(code::TOO_LARGE), cause));
        }
        self.sequence += 1;
        let line = frame::request(self.sequence, command).to_string();
        let reply = match &mut self.transport {
            Transport::BuiltIn(device) => frame::reply(&device.exchange(line.as_bytes()))
                .map(|(_, code, values)| (code, values.to_owned()))
                .ok_or_else(|| failed!("gives no reply")),
            Transport::Port(port) => {
                let sending = Duration::from_secs_f64(
                    10.0 * line.len() as f64 / f64::from(self.address.baud),
                );
                exchange(port, &line, self.sequence, sending, self.patience)
            }
            Transport::Closed => Err(Error::new(Kind::Lost, "has gone")),
        };
        match reply {
            Ok((0, values)) => Ok(values),
            Ok((code::RESTARTED, _)) => Err(Error::new(Kind::Lost, self.name() + " has restarted")),
            Ok((code, entry)) => Err(Error::new(Kind::Refused(code), cause_in(&entry))),
            Err(error) if error.kind == Kind::Lost => {
                Err(Error::new(Kind::Lost, format!("{} {error}", self.name())))
            }
            Err(error) => Err(error),
        }
    }
}

/// The model and serial number in a reply to `*IDN?`. They outlast a change of firmware.
pub fn board_in(identity: &str) -> &str {
    let rest = identity.split_once(',').map_or(identity, |(_maker, rest)| rest);
    rest.rsplit_once(',').map_or(rest, |(board, _version)| board)
}

/// The cause in an error's text, or else the standard's words for it.
pub fn cause_in(entry: &str) -> &str {
    let entry = entry.trim_matches('"');
    entry.split_once(';').map_or(entry, |parts| parts.1)
}

fn exchange(
    port: &mut Lines,
    line: &str,
    sequence: u32,
    sending: Duration,
    patience: Duration,
) -> Result<(i16, String)> {
    // Replies may come so fast that no wait looks, and the next command may start a rig.
    interrupt::check()?;
    let gone = |error| Error::new(Kind::Lost, format!("has gone: {error}"));
    // The first byte takes back any half line, be it a damaged try or another program's.
    let line = [&[CANCEL], line.as_bytes()].concat();
    let (mut alive, mut due, mut silences) = (Instant::now(), Instant::now(), 0);
    loop {
        if Instant::now() >= due {
            if alive.elapsed() > patience + 4 * sending {
                return Err(Error::new(Kind::Lost, "does not answer"));
            }
            port.send(&line).map_err(gone)?;
            // Ever more slowly, so as not to flood a board that has stalled.
            due = Instant::now() + sending + SILENCE * (1 + silences / 4).min(8);
            silences += 1;
        }
        if !port.listen().map_err(gone)? {
            interrupt::check()?;
        } else if alive.elapsed() < patience {
            due = due.max(Instant::now() + SILENCE / 2);
        }
        while let Some(reply) = port.take_line() {
            match frame::reply(&reply) {
                Some((_, code::BUSY, _)) => (alive, silences) = (Instant::now(), 0),
                Some((number, code, values)) if number == sequence => {
                    return Ok((code, values.into()));
                }
                // A damaged line, either way, need not be waited out.
                None | Some((_, code::DAMAGED, _)) => {
                    due = due.min(Instant::now() + interrupt::GLANCE)
                }
                Some(_) => {}
            }
        }
    }
}
