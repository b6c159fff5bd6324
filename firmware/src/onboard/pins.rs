use core::ops::RangeInclusive;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::pwm::SetDutyCycle;

use super::SafeLevels;
use crate::bench::Framing;

/// A board's pins, each known by a number. Which does what is decided while the board runs, so a
/// handle claims its pin anew whenever it is made or written to. No call may wait without a bound.
pub trait Pins {
    /// It connects its pin to the counter once it is given a duty cycle, and not before.
    type Pwm: SetDutyCycle;
    /// It drives its pin once it is given a level, and not before.
    type Wire: OutputPin + InputPin;
    /// Short waits, during which the watchdog is fed.
    type Delay: DelayNs;

    /// What the board has.
    const LAYOUT: Layout;

    /// The pin of this name. The error goes on from the name: "is the LED".
    fn find(&self, name: &str) -> Result<Pin, &'static str>;

    /// A PWM output at a frequency within the layout's.
    fn pwm(&mut self, pin: u8, hertz: u32) -> Self::Pwm;

    /// A digital output. An open drain is pulled up, and lets go of its pin for a high level.
    fn wire(&mut self, pin: u8, is_open_drain: bool) -> Self::Wire;

    /// One conversion of an analogue pin, or nothing if the converter failed.
    fn volts(&mut self, pin: u8) -> Option<f64>;

    /// A way to wait.
    fn delay(&mut self) -> Self::Delay;

    /// Starts the second UART, if it can speak so.
    fn open_serial(&mut self, framing: Framing) -> bool;

    /// Hands it a byte, if it has room.
    fn send(&mut self, byte: u8) -> bool;

    /// Whether a bit has yet to leave it.
    fn is_sending(&mut self) -> bool;

    /// Its next byte, or [`LOST`](crate::wire::LOST) in the place of any that it lost.
    fn receive(&mut self) -> Option<u8>;

    /// Keeps these where a panic or a hard fault can find them. With none, the board's fixed
    /// [`Rig`](crate::rig::Rig) has the pins again.
    fn remember(&mut self, levels: Option<&SafeLevels>);
}

/// What is fixed about a board's pins.
#[derive(Debug, Clone)]
pub struct Layout {
    pub(super) hertz: RangeInclusive<u32>,
    pub(super) bus: [&'static str; 2],
    pub(super) serial: [&'static str; 4],
}

impl Layout {
    /// The frequencies of PWM; the usual SDA and SCL; and the second UART's TX, RX, CTS and RTS.
    pub const fn new(
        hertz: RangeInclusive<u32>,
        bus: [&'static str; 2],
        serial: [&'static str; 4],
    ) -> Self {
        Self { hertz, bus, serial }
    }
}

/// What one pin can do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pin {
    pub(super) number: u8,
    pub(super) pwm: Option<(u8, u8)>,
    pub(super) is_analog: bool,
}

impl Pin {
    /// `pwm` is its counter, whose pins share a frequency, and its channel, whose pins share all.
    pub const fn new(number: u8, pwm: Option<(u8, u8)>, is_analog: bool) -> Self {
        Self { number, pwm, is_analog }
    }
}
