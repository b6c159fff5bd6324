//! The pins on the Pico's two edges, by their registers, since a study chooses them at run time.

use core::convert::Infallible;

use embedded_hal::digital::{self, InputPin, OutputPin};
use embedded_hal::pwm::{self, SetDutyCycle};
use paretino_firmware::bench::Framing;
use paretino_firmware::onboard::{Layout, Pin, Pins, SafeLevels};
use rp2040_hal::pac::{ADC, IO_BANK0, PADS_BANK0, PWM, SIO, sio};

use crate::timer::{Delay, HERTZ};
use crate::{lamp, uart};

const FIRST_ANALOG: u8 = 26;
/// The converter measures against the board's 3.3 V.
const VOLTS_PER_COUNT: f64 = 3.3 / 4096.0;
/// A conversion takes 2 µs.
const MOST_LOOKS: u32 = 1000;

#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    Uart = 2,
    Pwm = 4,
    Software = 5,
    Analog = 31,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pull {
    None,
    Up,
}

pub fn connect(pin: u8, function: Function, pull: Pull) {
    let is_analog = function == Function::Analog;
    // SAFETY: each pin has its own two registers, and one user; every `Function` is one that it has.
    unsafe {
        IO_BANK0::steal().gpio(pin.into()).gpio_ctrl().write(|w| w.funcsel().bits(function as u8));
        PADS_BANK0::steal().gpio(pin.into()).write(|w| {
            w.ie().bit(!is_analog).od().bit(is_analog).pue().bit(pull == Pull::Up).pde().clear_bit()
        });
    }
}

fn levels() -> &'static sio::RegisterBlock {
    // SAFETY: only its setting and clearing registers are written, which leave other pins alone.
    unsafe { &*SIO::ptr() }
}

/// The level is in place before the pin shows it.
pub fn drive(pin: u8, is_high: bool) {
    // SAFETY: the bit is that of a pin.
    unsafe {
        match is_high {
            true => levels().gpio_out_set().write(|w| w.bits(1 << pin)),
            false => levels().gpio_out_clr().write(|w| w.bits(1 << pin)),
        };
        levels().gpio_oe_set().write(|w| w.bits(1 << pin));
    }
    connect(pin, Function::Software, Pull::None);
}

pub struct Wire {
    pin: u8,
    is_open_drain: bool,
}

impl digital::ErrorType for Wire {
    type Error = Infallible;
}

impl OutputPin for Wire {
    fn set_low(&mut self) -> Result<(), Infallible> {
        drive(self.pin, false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        if self.is_open_drain {
            // SAFETY: the bit is that of a pin.
            levels().gpio_oe_clr().write(|w| unsafe { w.bits(1 << self.pin) });
            connect(self.pin, Function::Software, Pull::Up);
        } else {
            drive(self.pin, true);
        }
        Ok(())
    }
}

impl InputPin for Wire {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(levels().gpio_in().read().bits() >> self.pin & 1 == 1)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|is_high| !is_high)
    }
}

pub struct Pwm {
    pin: u8,
    divider: u8,
    period: u16,
}

impl pwm::ErrorType for Pwm {
    type Error = Infallible;
}

impl SetDutyCycle for Pwm {
    fn max_duty_cycle(&self) -> u16 {
        self.period
    }

    fn set_duty_cycle(&mut self, duty: u16) -> Result<(), Infallible> {
        // SAFETY: the two pins of a slice agree on its frequency, and every value fits its field.
        unsafe {
            let block = PWM::steal();
            let slice = block.ch(usize::from(self.pin >> 1 & 7));
            slice.div().write(|w| w.int().bits(self.divider).frac().bits(0));
            slice.top().write(|w| w.top().bits(self.period - 1));
            slice
                .cc()
                .modify(|_, w| if self.pin & 1 == 0 { w.a().bits(duty) } else { w.b().bits(duty) });
            slice.csr().write(|w| w.en().set_bit());
        }
        connect(self.pin, Function::Pwm, Pull::None);
        Ok(())
    }
}

pub struct Header;

impl Pins for Header {
    type Pwm = Pwm;
    type Wire = Wire;
    type Delay = Delay;

    /// The slowest that the divider allows, and the fastest with a hundred steps.
    const LAYOUT: Layout =
        Layout::new(8..=HERTZ / 100, ["GP4", "GP5"], ["GP8", "GP9", "GP10", "GP11"]);

    fn find(&self, name: &str) -> Result<Pin, &'static str> {
        match name.strip_prefix("GPIO").or(name.strip_prefix("GP")).map(str::parse) {
            Some(Ok(pin @ (0..=22 | 26..=28))) => {
                Ok(Pin::new(pin, Some((pin >> 1 & 7, pin & 1)), pin >= FIRST_ANALOG))
            }
            Some(Ok(lamp::PIN)) => Err("is the Pico's own LED"),
            Some(Ok(23 | 24 | 29)) => Err("belongs to the Pico's power supply"),
            _ => Err("is no pin of a Pico, which has GP0 to GP22 and GP26 to GP28"),
        }
    }

    fn pwm(&mut self, pin: u8, hertz: u32) -> Pwm {
        let cycles = (HERTZ + hertz / 2) / hertz;
        let divider = cycles.div_ceil(u16::MAX.into());
        Pwm { pin, divider: divider as u8, period: ((cycles + divider / 2) / divider) as u16 }
    }

    fn wire(&mut self, pin: u8, is_open_drain: bool) -> Wire {
        Wire { pin, is_open_drain }
    }

    fn volts(&mut self, pin: u8) -> Option<f64> {
        connect(pin, Function::Analog, Pull::None);
        // SAFETY: nothing else uses the converter.
        let adc = unsafe { ADC::steal() };
        let await_ready = || (0..MOST_LOOKS).find(|_| adc.cs().read().ready().bit());
        for starts in [false, true] {
            // SAFETY: the channel is one of the first three.
            adc.cs().write(|w| unsafe {
                w.en().set_bit().ainsel().bits(pin - FIRST_ANALOG).start_once().bit(starts)
            });
            await_ready()?;
        }
        let is_sound = adc.cs().read().err().bit_is_clear();
        is_sound.then(|| f64::from(adc.result().read().result().bits()) * VOLTS_PER_COUNT)
    }

    fn delay(&mut self) -> Delay {
        Delay
    }

    fn open_serial(&mut self, framing: Framing) -> bool {
        uart::open(framing)
    }

    fn send(&mut self, byte: u8) -> bool {
        uart::send(byte)
    }

    fn is_sending(&mut self) -> bool {
        uart::is_sending()
    }

    fn receive(&mut self) -> Option<u8> {
        uart::receive()
    }

    fn remember(&mut self, levels: Option<&SafeLevels>) {
        board_support::remember_safe_levels(levels);
    }
}
