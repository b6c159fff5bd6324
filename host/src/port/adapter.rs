//! The USB adapter behind a serial port's name, by its descriptors alone.

use std::fmt;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};
use serialport::{SerialPortInfo, SerialPortType, UsbPortInfo};

use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Adapter {
    vendor: u16,
    product: u16,
    serial: Option<String>,
    /// Which of its ports is meant.
    interface: u8,
    socket: Option<String>,
    /// Whether another has been seen that only its socket tells from this one.
    has_twin: bool,
}

impl Adapter {
    pub fn of(usb: &UsbPortInfo) -> Self {
        Self {
            vendor: usb.vid,
            product: usb.pid,
            serial: usb.serial_number.clone().filter(|serial| !serial.is_empty()),
            interface: usb.interface.unwrap_or(0),
            socket: usb.location.as_ref().map(ToString::to_string),
            has_twin: false,
        }
    }

    /// The adapter that a port leads to. If it has had one, any other is an error.
    pub fn behind(port: &str, own: Option<&Self>) -> std::result::Result<Option<Self>, String> {
        // Ports open side by side, and umockdev mixes up the numbers of devices that two threads ask for.
        static ALONE: Mutex<()> = Mutex::new(());
        let _alone = ALONE.lock();
        let plugged = plugged();
        let found = plugged.iter().find(|(listed, _)| is_same_port(listed, port)).map(|it| &it.1);
        match (found, own) {
            (_, None) => Ok(found.cloned()),
            (Some(found), Some(own)) if found.is(own) => {
                Ok(Some(Self { has_twin: found.has_twin || own.has_twin, ..found.clone() }))
            }
            (_, Some(own)) => {
                let found = found.map_or("no USB adapter".to_owned(), Self::to_string);
                let place = plugged.iter().find(|(_, one)| one.is(own));
                let place = place.map_or("not plugged in".into(), |it| format!("now on {}", it.0));
                Err(format!("{port} leads to {found}, not to {own}, which is {place}"))
            }
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        (self.vendor, self.product, &self.serial, self.interface)
            == (other.vendor, other.product, &other.serial, other.interface)
    }

    fn is(&self, other: &Self) -> bool {
        self.is_like(other) && (self.socket == other.socket || !(self.has_twin || other.has_twin))
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "USB {:04x}:{:04x}", self.vendor, self.product)?;
        self.serial.iter().try_for_each(|serial| write!(f, " {}", serial.escape_debug()))?;
        if self.interface > 0 {
            write!(f, " interface {}", self.interface)?;
        }
        self.socket.iter().try_for_each(|socket| write!(f, " in socket {}", socket.escape_debug()))
    }
}

pub fn available() -> Result<Vec<SerialPortInfo>> {
    // The library expects this folder, which a container may lack.
    let listable = !cfg!(target_os = "linux") || std::path::Path::new("/sys/class/tty").is_dir();
    let ports = if listable { serialport::available_ports() } else { Ok(Vec::new()) };
    ports.map_err(|error| failed!("cannot list the ports: {error}"))
}

/// The adapters that are plugged in, each with its port.
fn plugged() -> Vec<(String, Adapter)> {
    let on_usb = |port: SerialPortInfo| match port.port_type {
        SerialPortType::UsbPort(usb) => Some((port.port_name, Adapter::of(&usb))),
        _ => None,
    };
    let all: Vec<_> = available().unwrap_or_default().into_iter().filter_map(on_usb).collect();
    let marked = |(port, one): &(String, Adapter)| {
        let has_twin = all.iter().any(|(_, it)| it.is_like(one) && it.socket != one.socket);
        (port.clone(), Adapter { has_twin, ..one.clone() })
    };
    all.iter().map(marked).collect()
}

/// By the device's number, since a port has many names.
#[cfg(unix)]
fn is_same_port(listed: &str, named: &str) -> bool {
    use std::os::unix::fs::MetadataExt;
    let number = |path| Some(std::fs::metadata(path).ok()?.rdev());
    number(named).is_some_and(|named| Some(named) == number(listed))
}

// Windows would open the port to learn more than its name.
#[cfg(not(unix))]
use is_same_name as is_same_port;

#[cfg(any(test, not(unix)))]
fn is_same_name(listed: &str, named: &str) -> bool {
    listed.eq_ignore_ascii_case(named.trim_start_matches(r"\\.\"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_port_on_windows_is_known_under_each_of_its_names() {
        let names = ["COM12", "com12", r"\\.\COM12", "COM1"];
        assert_eq!(names.map(|name| super::is_same_name("COM12", name)), [true, true, true, false]);
    }
}
