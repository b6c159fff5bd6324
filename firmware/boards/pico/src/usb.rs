//! The protocol's port: USB CDC, served every millisecond whatever the main loop is at.

use core::cell::RefCell;

use board_support::Inbox;
use cortex_m::interrupt::{self, Mutex};
use rp2040_hal::usb::UsbBus;
use usb_device::bus::UsbBusAllocator;
use usb_device::prelude::*;
use usbd_serial::SerialPort;

/// What Raspberry Pi gives to any Pico that is a plain serial port. Its strings say whose it is.
const IDS: UsbVidPid = UsbVidPid(0x2e8a, 0x000a);
const NAME: &str = "Paretino";
const PACKET: usize = 64;
/// A host that takes nothing for so long has gone, and no rig waits for it.
const PATIENCE_MICROSECONDS: u64 = 250_000;

pub static INBOX: Inbox<2048> = Inbox::empty();
static USB: Mutex<RefCell<Option<Usb>>> = Mutex::new(RefCell::new(None));

struct Usb {
    device: UsbDevice<'static, UsbBus>,
    serial: SerialPort<'static, UsbBus>,
}

impl Usb {
    /// What does not fit the inbox waits on the host, so no byte is lost.
    fn serve(&mut self) {
        self.device.poll(&mut [&mut self.serial]);
        let mut packet = [0; PACKET];
        while INBOX.room() >= PACKET
            && let Ok(count @ 1..) = self.serial.read(&mut packet)
        {
            packet[..count].iter().for_each(|&byte| INBOX.push(byte));
        }
    }
}

fn with<T>(work: impl FnOnce(&mut Usb) -> T) -> Option<T> {
    interrupt::free(|section| USB.borrow(section).borrow_mut().as_mut().map(work))
}

pub fn serve() {
    with(Usb::serve);
}

pub struct Port {
    is_unheard: bool,
}

impl Port {
    pub fn new(controller: UsbBus, id: u64) -> Option<Self> {
        let bus =
            cortex_m::singleton!(: UsbBusAllocator<UsbBus> = UsbBusAllocator::new(controller))?;
        // Windows shows its own driver's name for a port, but always the serial number.
        let number = cortex_m::singleton!(: [u8; 24] = *b"PARETINO0000000000000000")?;
        for (place, digit) in number.iter_mut().rev().take(16).enumerate() {
            *digit = b"0123456789ABCDEF"[(id >> (4 * place) & 15) as usize];
        }
        let strings = StringDescriptors::default().manufacturer(NAME).product("Paretino Pico");
        let strings = strings.serial_number(str::from_utf8(number).ok()?);
        let serial = SerialPort::new(bus);
        let builder = UsbDeviceBuilder::new(bus, IDS).strings(&[strings]).ok()?;
        let device =
            builder.device_class(usbd_serial::USB_CLASS_CDC).max_packet_size_0(64).ok()?.build();
        interrupt::free(|section| USB.borrow(section).replace(Some(Usb { device, serial })));
        Some(Self { is_unheard: false })
    }

    pub fn write(&mut self, mut bytes: &[u8]) {
        let mut since = crate::timer::microseconds();
        while !bytes.is_empty() {
            match with(|usb| usb.serial.write(bytes)) {
                Some(Ok(count @ 1..)) => {
                    (bytes, since) = (&bytes[count..], crate::timer::microseconds());
                    self.is_unheard = false;
                }
                _ if self.is_unheard => return,
                _ => {
                    serve();
                    self.is_unheard = crate::timer::microseconds() > since + PATIENCE_MICROSECONDS;
                }
            }
        }
    }
}
