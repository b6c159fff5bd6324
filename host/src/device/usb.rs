//! Which ports there are, and what is on each, by their USB descriptors alone. No port is
//! opened to find out: another could be a rig.

use serialport::{SerialPortInfo, SerialPortType, UsbPortInfo};

use crate::error::{Error, Kind, Result};
use crate::port::{Adapter, available};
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

impl Listed {
    fn of(SerialPortInfo { port_name: port, port_type }: SerialPortInfo) -> Self {
        let SerialPortType::UsbPort(usb) = port_type else {
            return Self { port, description: String::new(), paretino: None };
        };
        let UsbPortInfo { vid, pid, serial_number, manufacturer, product, .. } = &usb;
        let is_pico = *vid == RASPBERRY_PI;
        let serial = serial_number.as_deref().filter(|_| is_pico).unwrap_or_default();
        let paretino = serial.to_uppercase().strip_prefix(SERIAL_PREFIX).map(str::to_owned);
        let others = is_pico.then_some("(a Raspberry Pi Pico or its like, without Paretino)");
        let names = [manufacturer.as_deref(), product.as_deref(), others];
        let description = match (&paretino, text::join(names.into_iter().flatten(), " ")) {
            (Some(serial), _) => format!(
                "USB {vid:04x}:{pid:04x} Paretino on a Raspberry Pi Pico, serial number {serial}"
            ),
            (None, names) if names.is_empty() => Adapter::of(&usb).to_string(),
            (None, names) => format!("{}: {names}", Adapter::of(&usb)),
        };
        Self { port, description, paretino }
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

    fn usb(port: &str, vid: u16, serial: &str) -> Listed {
        let port_type = SerialPortType::UsbPort(UsbPortInfo {
            vid,
            pid: 0x000a,
            serial_number: Some(serial.to_owned()),
            manufacturer: None,
            product: Some("USB Serial Device".to_owned()),
            location: None,
            interface: None,
        });
        Listed::of(SerialPortInfo { port_name: port.to_owned(), port_type })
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
