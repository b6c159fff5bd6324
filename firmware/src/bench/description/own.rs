//! What a board has of its own: outputs, inputs and a UART. A pin goes by the name on the board.

use core::fmt::{self, Display};

use super::Text;
use crate::wire::{Fault, Fields};

/// How far rounding may take a level beyond 0 or 1.
const SLACK: f64 = 1e-9;

/// Something that takes a level from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output<'a> {
    /// A pin, and a frequency in hertz. The level is its duty cycle.
    Pwm(&'a str, u32),
    /// A pin, low or high.
    Digital(&'a str),
    /// The converter at this I²C address.
    Mcp4725(u8),
}

/// Something that gives a reading.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Input<'a> {
    /// The volts on a pin.
    Adc(&'a str),
    /// The converter at this I²C address, and the channel whose volts it gives.
    Ads1115(u8, u8),
    /// The monitor at this I²C address, and the ohms of its shunt.
    Ina219(u8, f64, Sensed),
}

/// What is taken from an INA219.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sensed {
    /// In volts.
    Voltage,
    /// In amperes.
    Current,
    /// In watts.
    Power,
}

/// How a UART is to speak.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Framing {
    /// Bits a second.
    pub baud: u32,
    /// From 5 to 8.
    pub data_bits: u8,
    /// The bit after those, if any.
    pub parity: Option<Parity>,
    /// 1 or 2.
    pub stop_bits: u8,
    /// Whether RTS and CTS are used.
    pub has_handshake: bool,
}

/// What a parity bit makes the count of ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parity {
    /// Even.
    Even,
    /// Odd.
    Odd,
}

#[derive(Clone, Copy)]
pub struct Serial<'a> {
    pub framing: Framing,
    /// The pin that is high while it sends, for an RS-485 driver.
    pub driver: Option<&'a str>,
}

impl<'a> Output<'a> {
    pub(super) fn read(fields: &mut Fields<'a>) -> Result<Self, Fault> {
        if fields.accept("PWM") {
            Ok(Self::Pwm(Text::read(fields)?.0, fields.whole()?))
        } else if fields.accept("DIGital") {
            Ok(Self::Digital(Text::read(fields)?.0))
        } else {
            fields.keyword(&[("MCP4725", ())], "must be PWM, DIG or MCP4725")?;
            within(fields, 0x60, 0x67).map(Self::Mcp4725)
        }
    }

    /// The level that a value comes to, if this output can take it.
    pub fn level(self, value: f64) -> Option<f64> {
        let level = value.clamp(0.0, 1.0);
        let level = if let Self::Digital(_) = self { libm::round(level) } else { level };
        ((value - level).abs() <= SLACK).then_some(level)
    }

    /// The levels that it takes, in words.
    pub fn range(self) -> &'static str {
        if let Self::Digital(_) = self { "0 or 1" } else { "0 to 1" }
    }
}

impl<'a> Input<'a> {
    pub(super) fn read(fields: &mut Fields<'a>) -> Result<Self, Fault> {
        if fields.accept("ADC") {
            return Ok(Self::Adc(Text::read(fields)?.0));
        } else if fields.accept("ADS1115") {
            return Ok(Self::Ads1115(within(fields, 0x48, 0x4b)?, within(fields, 0, 3)?));
        }
        fields.keyword(&[("INA219", ())], "must be ADC, ADS1115 or INA219")?;
        let (address, ohms) = (within(fields, 0x40, 0x4f)?, fields.number()?);
        if !(ohms > 0.0 && ohms.is_finite()) {
            return Err(fields.illegal("must be above 0"));
        }
        let all =
            [("VOLTage", Sensed::Voltage), ("CURRent", Sensed::Current), ("POWer", Sensed::Power)];
        Ok(Self::Ina219(address, ohms, fields.keyword(&all, "must be VOLT, CURR or POW")?))
    }
}

impl<'a> Serial<'a> {
    pub(super) fn read(fields: &mut Fields<'a>) -> Result<Self, Fault> {
        let (baud, data_bits) = (fields.whole()?, within(fields, 5, 8)?);
        let parities = [("NONE", None), ("EVEN", Some(Parity::Even)), ("ODD", Some(Parity::Odd))];
        let parity = fields.keyword(&parities, "must be NONE, EVEN or ODD")?;
        let (stop_bits, has_handshake) = (within(fields, 1, 2)?, fields.switch()?);
        let driver = Some(Text::read(fields)?.0).filter(|pin| !pin.is_empty());
        Ok(Self { framing: Framing { baud, data_bits, parity, stop_bits, has_handshake }, driver })
    }
}

fn within(fields: &mut Fields, least: u8, most: u8) -> Result<u8, Fault> {
    let number = fields.whole()?;
    (least..=most).contains(&number).then_some(number).ok_or(fields.illegal("is out of range"))
}

impl Display for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pwm(pin, _) | Self::Digital(pin) => f.write_str(pin),
            Self::Mcp4725(address) => write!(f, "the MCP4725 at {address:#04x}"),
        }
    }
}

impl Display for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Adc(pin) => f.write_str(pin),
            Self::Ads1115(address, _) => write!(f, "the ADS1115 at {address:#04x}"),
            Self::Ina219(address, ..) => write!(f, "the INA219 at {address:#04x}"),
        }
    }
}
