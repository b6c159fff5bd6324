//! Ports A to C, pin by pin. A pin's number is 16 for each port before its own, plus its line.

use core::convert::Infallible;

use embedded_hal::digital::{self, InputPin, OutputPin};
use stm32f4xx_hal::pac::{GPIOC, RCC, gpioc};

/// The ports lie so many bytes apart, and differ only in what they hold at reset.
const STRIDE: usize = 0x400;

pub const fn number(port: u8, line: u8) -> u8 {
    (port - b'A') * 16 + line
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    PushPull,
    OpenDrain,
    /// The alternate function of this number, and whether the pin is pulled up.
    Alternate(u32, bool),
    Analog,
}

fn port(pin: u8) -> (&'static gpioc::RegisterBlock, u32) {
    let index = usize::from(pin / 16).min(2);
    // SAFETY: no interrupt writes to a port or to the clock controller, and the address is a port's.
    unsafe {
        let clocks = RCC::steal();
        clocks.ahb1enr().modify(|r, w| w.bits(r.bits() | 1 << index));
        // A peripheral needs two cycles after its clock is on.
        clocks.ahb1enr().read();
        (&*GPIOC::ptr().byte_sub((2 - index) * STRIDE), u32::from(pin % 16))
    }
}

pub fn connect(pin: u8, mode: Mode) {
    let (port, line) = port(pin);
    let with = |word: u32, width: u32, value: u32| {
        let shift = line * width % 32;
        word & !(((1 << width) - 1) << shift) | value << shift
    };
    let (kind, is_pulled) = match mode {
        Mode::PushPull => (1, false),
        Mode::OpenDrain => (1, true),
        Mode::Alternate(_, is_pulled) => (2, is_pulled),
        Mode::Analog => (3, false),
    };
    // SAFETY: each value is a valid one of its field, and only this pin's fields change.
    unsafe {
        match mode {
            Mode::Alternate(function, _) if line < 8 => {
                port.afrl().modify(|r, w| w.bits(with(r.bits(), 4, function)));
            }
            Mode::Alternate(function, _) => {
                port.afrh().modify(|r, w| w.bits(with(r.bits(), 4, function)));
            }
            _ => {}
        }
        port.otyper().modify(|r, w| w.bits(with(r.bits(), 1, (mode == Mode::OpenDrain).into())));
        port.pupdr().modify(|r, w| w.bits(with(r.bits(), 2, is_pulled.into())));
        port.moder().modify(|r, w| w.bits(with(r.bits(), 2, kind)));
    }
}

pub struct Wire(pub u8, pub Mode);

impl Wire {
    /// The level is in place before the pin shows it.
    fn drive(&self, is_high: bool) -> Result<(), Infallible> {
        let (port, line) = port(self.0);
        // SAFETY: the lower half sets pins, and the upper half clears them.
        port.bsrr().write(|w| unsafe { w.bits(1 << (line + if is_high { 0 } else { 16 })) });
        connect(self.0, self.1);
        Ok(())
    }
}

impl digital::ErrorType for Wire {
    type Error = Infallible;
}

impl OutputPin for Wire {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.drive(false)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.drive(true)
    }
}

impl InputPin for Wire {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        let (port, line) = port(self.0);
        Ok(port.idr().read().bits() >> line & 1 == 1)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|is_high| !is_high)
    }
}
