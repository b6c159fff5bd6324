//! Which ports there are, and what is on each, by their USB descriptors alone. No port is
//! opened to find out: another could be a rig.

use serialport::{SerialPortInfo, SerialPortType, UsbPortInfo};

use crate::error::{Error, Kind, Result};
use crate::port::Endpoint;
use crate::text;

const RASPBERRY_PI: u16 = 0x2e8a;
/// Windows gives its driver's name for a product's, but passes the serial number on.
const SERIAL_PREFIX: &str = "PARETINO";

#[derive(serde::Serialize)]
pub struct Listed {
    pub port: String,
    pub description: String,
    /// Its serial number, if it is a Paretino.
    pub paretino: Option<String>,
}

pub fn list() -> Result<Vec<Listed>> {
    Ok(available()?.into_iter().map(Listed::of).collect())
}

fn available() -> Result<Vec<SerialPortInfo>> {
    // The library expects this folder, which a container may lack.
    let listable = !cfg!(target_os = "linux") || std::path::Path::new("/sys/class/tty").is_dir();
    let ports = if listable { serialport::available_ports() } else { Ok(Vec::new()) };
    ports.map_err(|error| failed!("cannot list the ports: {error}"))
}

/// The maker, product and any serial number of the USB adapter that a port now leads to.
pub fn adapter_of(endpoint: &Endpoint) -> Option<String> {
    match endpoint {
        Endpoint::Serial(path, _) if endpoint.is_hardware() => {
            adapter_among(available().ok()?, path)
        }
        _ => None,
    }
}

fn adapter_among(ports: Vec<SerialPortInfo>, path: &str) -> Option<String> {
    // Windows would open the port to find its real name.
    let real = cfg!(unix).then(|| std::fs::canonicalize(path).ok()).flatten();
    let name = real.as_ref().and_then(|real| real.to_str()).unwrap_or(path);
    let is_it = |port: &SerialPortInfo| {
        port.port_name.eq_ignore_ascii_case(name.trim_start_matches(r"\\.\"))
    };
    let SerialPortType::UsbPort(usb) = ports.into_iter().find(is_it)?.port_type else {
        return None;
    };
    let product = format!("USB {:04x}:{:04x}", usb.vid, usb.pid);
    Some(text::join([product].iter().chain(&usb.serial_number), " "))
}

impl Listed {
    fn of(SerialPortInfo { port_name: port, port_type }: SerialPortInfo) -> Self {
        let SerialPortType::UsbPort(UsbPortInfo {
            vid,
            pid,
            serial_number,
            manufacturer,
            product,
            ..
        }) = port_type
        else {
            return Self { port, description: String::new(), paretino: None };
        };
        let serial =
            serial_number.filter(|_| vid == RASPBERRY_PI).unwrap_or_default().to_uppercase();
        let paretino = serial.strip_prefix(SERIAL_PREFIX).map(str::to_owned);
        let names = text::join(manufacturer.iter().chain(&product), " ");
        let names = match &paretino {
            Some(serial) => format!("Paretino on a Raspberry Pi Pico, serial number {serial}"),
            None if vid == RASPBERRY_PI => {
                format!("{names} (a Raspberry Pi Pico or its like, without Paretino)")
            }
            None => names,
        };
        Self { port, description: format!("USB {vid:04x}:{pid:04x} {names}"), paretino }
    }
}

/// The port of the only Paretino.
pub fn only(mut ports: Vec<Listed>) -> Result<String> {
    ports.retain(|port| port.paretino.is_some());
    // macOS lists each twice, and its /dev/tty.* waits for a carrier.
    let twins: Vec<String> = ports
        .iter()
        .filter_map(|one| Some(format!("/dev/tty.{}", one.port.strip_prefix("/dev/cu.")?)))
        .collect();
    ports.retain(|port| !twins.contains(&port.port));
    match &ports[..] {
        [one] => Ok(one.port.clone()),
        [] => Err(Error::new(
            Kind::Lost,
            "no Paretino is on USB; `paretino ports` lists the ports there are",
        )),
        all => {
            let names = text::join(all.iter().map(|one| &one.port), " and ");
            Err(input!("there are Paretinos on {names}: give --port one of those"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(port: &str, vid: u16, serial: &str) -> SerialPortInfo {
        let (serial_number, product) =
            (Some(serial.to_owned()), Some("USB Serial Device".to_owned()));
        let info = UsbPortInfo { vid, pid: 0x000a, serial_number, manufacturer: None, product };
        SerialPortInfo { port_name: port.to_owned(), port_type: SerialPortType::UsbPort(info) }
    }

    fn usb(port: &str, vid: u16, serial: &str) -> Listed {
        Listed::of(described(port, vid, serial))
    }

    #[test]
    fn an_adapter_is_found_under_any_name_of_its_port() {
        let ports = || vec![described("COM1", 0x0403, "A1"), described("COM12", 0x0403, "B2")];
        for name in ["COM12", "com12", r"\\.\COM12"] {
            assert_eq!(adapter_among(ports(), name).unwrap(), "USB 0403:000a B2");
        }
        assert_eq!(adapter_among(ports(), "COM2"), None);
        #[cfg(unix)]
        {
            let folder = tempfile::tempdir().unwrap();
            let link = folder.path().join("by-id");
            std::os::unix::fs::symlink("/dev/null", &link).unwrap();
            let ports = vec![described("/dev/null", 0x1a86, "C3")];
            assert_eq!(adapter_among(ports, link.to_str().unwrap()).unwrap(), "USB 1a86:000a C3");
        }
    }

    #[test]
    fn only_a_paretino_s_descriptor_is_chosen() {
        let others =
            || vec![usb("COM3", 0x2e8a, "E660583883000000"), usb("COM4", 0x0403, "PARETINO1")];
        let with = |more: &[(&str, &str)]| {
            let more = more.iter().map(|(port, serial)| usb(port, 0x2e8a, serial));
            only(others().into_iter().chain(more).collect()).map_err(|error| error.to_string())
        };
        assert!(with(&[]).unwrap_err().contains("no Paretino is on USB"));
        assert_eq!(with(&[("COM5", "PARETINO1")]).unwrap(), "COM5");
        let mac = [("/dev/tty.usbmodem1", "PARETINO1"), ("/dev/cu.usbmodem1", "PARETINO1")];
        assert_eq!(with(&mac).unwrap(), "/dev/cu.usbmodem1");
        assert!(
            with(&[("COM5", "PARETINO1"), ("COM6", "PARETINO2")])
                .unwrap_err()
                .contains("COM5 and COM6")
        );
        assert!(others()[0].description.contains("Pico or its like, without Paretino"));
        assert!(
            usb("COM5", 0x2e8a, "PARETINO1")
                .description
                .contains("Paretino on a Raspberry Pi Pico")
        );
    }
}
