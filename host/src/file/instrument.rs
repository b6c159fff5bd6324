//! An `[[instrument]]`'s own keys: its port, and how it speaks.

use std::path::Path;
use std::time::Duration;

use paretino_firmware::wire::Quoted;
use serialport::{DataBits, FlowControl, Parity, StopBits};

use super::keys::{Keys, Value};
use super::template;
use crate::error::Result;
use crate::port::{Endpoint, Line};

pub const KEYS: &[&str] = &[
    "name",
    "port",
    "protocol",
    "baud",
    "framing",
    "flow",
    "dtr",
    "rts",
    "startup",
    "timeout",
    "quiet",
    "gap",
    "driver",
    "address",
    "line_end",
    "reply_end",
    "prompt",
    "ack",
    "acknowledged",
    "errors",
    "setup",
    "set",
    "safe",
    "reached",
    "read",
];
const TEXT_KEYS: &[&str] = &["line_end", "reply_end", "prompt", "ack", "acknowledged", "errors"];

const TIMEOUT: Duration = Duration::from_secs(5);
/// An Arduino's boot loader takes this long after its port has opened, which resets it.
const STARTUP: Duration = Duration::from_secs(2);
/// Longer than a USB adapter or a TCP stack holds bytes back.
const QUIET: Duration = Duration::from_millis(80);

pub struct Instrument<'a> {
    pub keys: Keys<'a>,
    pub name: String,
    pub endpoint: Endpoint,
    pub timeout: Duration,
    /// Its `SERial` line, if it is on a board.
    pub serial: Option<String>,
    /// Its address, if it speaks Modbus.
    pub modbus: Option<u8>,
    /// Whether that is Modbus TCP, where a gateway keeps its clients apart.
    pub is_modbus_tcp: bool,
    /// Its `INST` line, from the time-out on.
    pub manner: String,
}

pub fn milliseconds(time: Duration) -> u32 {
    time.as_micros().div_ceil(1000).try_into().unwrap_or(u32::MAX)
}

impl<'a> Instrument<'a> {
    pub fn read(keys: Keys<'a>, unnamed: &str, folder: &Path, is_onboard: bool) -> Result<Self> {
        let (endpoint, serial) = (endpoint(&keys, folder)?, serial(&keys, is_onboard)?);
        let is_reset_by_opening = endpoint.is_hardware() && !is_onboard;
        let timeout = keys.optional("timeout", Value::seconds)?.unwrap_or(TIMEOUT);
        let startup = keys.optional("startup", Value::seconds)?;
        let startup = startup.unwrap_or(if is_reset_by_opening { STARTUP } else { Duration::ZERO });
        let quiet = keys.optional("quiet", Value::seconds)?;
        let quiet = quiet.unwrap_or(QUIET.min(timeout / 4).max(endpoint.time_of_bytes(4)));
        let protocol =
            keys.optional("protocol", |one| one.keyword(&["text", "modbus", "modbus-rtu"]))?;
        let is_modbus_tcp = protocol == Some(1) && matches!(endpoint, Endpoint::Tcp(_));
        let (modbus, protocol) = match protocol.unwrap_or(0) {
            0 => (None, dialect(&keys)?),
            _ => {
                keys.forbid(TEXT_KEYS, "Modbus")?;
                if matches!(endpoint, Endpoint::Serial(_, Line { flow: FlowControl::Software, .. }))
                {
                    keys.forbid(&["flow"], "Modbus, whose frames hold any byte")?;
                }
                let address = address(&keys, is_modbus_tcp)?;
                (Some(address), format!("{},{address}", if is_modbus_tcp { "TCP" } else { "RTU" }))
            }
        };
        // With no line end, only a pause tells two commands apart.
        let is_unended =
            keys.optional("line_end", Value::raw_text)?.is_some_and(|end| end.is_empty());
        let gap = keys.optional("gap", Value::seconds)?.unwrap_or(quiet * u32::from(is_unended));
        let [patience, startup, quiet, gap] = [timeout, startup, quiet, gap].map(milliseconds);
        let name = keys.optional("name", Value::name)?.unwrap_or_else(|| unnamed.to_owned());
        let manner = format!("{patience},{startup},{quiet},{gap},{protocol}");
        Ok(Self { keys, name, endpoint, timeout, serial, modbus, is_modbus_tcp, manner })
    }
}

fn endpoint(keys: &Keys, folder: &Path) -> Result<Endpoint> {
    let (key, line) = (keys.required("port", Ok)?, line(keys)?);
    Ok(match Endpoint::named(&key.text()?, line).map_err(|rule| key.complain(rule))? {
        Endpoint::Serial(port, line) if cfg!(unix) && folder.join(&port).exists() => {
            Endpoint::Serial(folder.join(port).display().to_string(), line)
        }
        other => other,
    })
}

/// How a board's UART is to speak. It has no DTR, and can stop for no XOFF in mid-request.
fn serial(keys: &Keys, is_onboard: bool) -> Result<Option<String>> {
    let port = keys.required("port", Ok)?;
    match (port.text()? == "board", is_onboard) {
        (true, true) => keys.forbid(&["dtr", "rts"], "a board's UART")?,
        (false, false) => return keys.forbid(&["driver"], "a port of the PC").and(Ok(None)),
        (true, false) => {
            return Err(port.complain("is the board's, so [rig] needs `onboard = true`"));
        }
        (false, true) => {
            return Err(port.complain("must be \"board\", since the board runs with no PC"));
        }
    }
    let Line { baud, data, parity, stop, flow, .. } = line(keys)?;
    if let Some(key) = keys.get("flow").filter(|_| flow == FlowControl::Software) {
        return Err(key.complain("must be none or rtscts on a board's UART"));
    }
    let (data, stop, has_handshake) =
        (u8::from(data), u8::from(stop), flow == FlowControl::Hardware);
    let driver = keys.optional("driver", super::pins::pin)?.unwrap_or_default();
    Ok(Some(format!("SER {baud},{data},{parity},{stop},{has_handshake},{}", Quoted(&driver))))
}

fn line(keys: &Keys) -> Result<Line> {
    let mut line = Line::at(keys.optional("baud", Value::count)?.unwrap_or(9600));
    if let Some((data, parity, stop)) = keys.optional("framing", framing)? {
        (line.data, line.parity, line.stop) = (data, parity, stop);
    }
    let flow = keys.optional("flow", |flow| flow.keyword(&["none", "rtscts", "xonxoff"]))?;
    line.flow =
        [FlowControl::None, FlowControl::Hardware, FlowControl::Software][flow.unwrap_or(0)];
    line.dtr = keys.optional("dtr", Value::switch)?.unwrap_or(true);
    line.rts = keys.optional("rts", Value::switch)?.unwrap_or(true);
    Ok(line)
}

fn framing(value: Value) -> Result<(DataBits, Parity, StopBits)> {
    let read = |text: &str| {
        let &[data, parity, stop] = text.as_bytes() else { return None };
        let parity = [(b'N', Parity::None), (b'E', Parity::Even), (b'O', Parity::Odd)]
            .into_iter()
            .find(|known| known.0 == parity)?;
        let digit = |byte: u8| byte.wrapping_sub(b'0');
        Some((digit(data).try_into().ok()?, parity.1, digit(stop).try_into().ok()?))
    };
    read(&value.text()?.to_uppercase().replace(['-', ' ', ',', '/'], "")).ok_or_else(|| {
        value.complain(
            "must read like 8N1 or 7E2: 5 to 8 bits, parity N, E or O, and 1 or 2 stop bits",
        )
    })
}

/// On a serial line 0 is a broadcast, which nobody answers.
fn address(keys: &Keys, over_tcp: bool) -> Result<u8> {
    let Some(key) = keys.get("address") else { return Ok(1) };
    let address = key.whole().ok().filter(|address| over_tcp || (1..=247).contains(address));
    address.ok_or_else(|| key.complain("must be from 1 to 247, or on TCP from 0 to 255"))
}

fn dialect(keys: &Keys) -> Result<String> {
    keys.forbid(&["address"], "text: it needs `protocol = \"modbus\"`")?;
    let line_end = keys.optional("line_end", Value::raw_text)?.unwrap_or("\n".into());
    let reply_end = keys.optional("reply_end", |end| end.keyword(&["line", "none"]))?;
    let unended = reply_end.map_or(line_end.is_empty(), |end| end == 1);
    let trimmed = |value: Value| {
        let text = value.raw_text()?.trim().to_owned();
        if text.contains(char::is_control) { value.text() } else { Ok(text) }
    };
    if keys.get("ack").is_some() {
        keys.forbid(&["acknowledged"], "`ack`")?;
    }
    let ack = match keys.get("ack").or(keys.get("acknowledged")) {
        Some(ack) if ack.is_text() => Quoted(&trimmed(ack)?).to_string(),
        ack => ack.map_or(Ok(false), Value::switch)?.to_string(),
    };
    let prompt = keys.optional("prompt", trimmed)?.unwrap_or_default();
    let errors = template::literal(&keys.optional("errors", Value::text)?.unwrap_or_default());
    let hex: String = line_end.bytes().map(|byte| format!("{byte:02X}")).collect();
    Ok(format!("TEXT,\"{hex}\",{unended},{},{ack},{}", Quoted(&prompt), Quoted(&errors)))
}
