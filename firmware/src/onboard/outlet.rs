//! Outputs by their pins' numbers, which a fault handler can drive with no description at hand.

use embedded_hal::digital::OutputPin;
use embedded_hal::pwm::SetDutyCycle;

use super::{Bus, Pins, chips};
use crate::bench::Output;

pub const MOST_OUTLETS: usize = 16;
const STUCK: &str = "cannot be reached: a wire of the I²C bus stays low";
const FAULTY: &str = "cannot be set";

#[derive(Debug, Clone, Copy)]
pub enum Outlet {
    Pwm(u8, u32),
    Digital(u8),
    Mcp4725(u8),
}

impl Outlet {
    pub fn of(output: Output, pins: &impl Pins) -> Result<Self, &'static str> {
        Ok(match output {
            Output::Pwm(pin, hertz) => Self::Pwm(pins.find(pin)?.number, hertz),
            Output::Digital(pin) => Self::Digital(pins.find(pin)?.number),
            Output::Mcp4725(address) => Self::Mcp4725(address),
        })
    }

    /// `bus` is the pins of the data and of the clock.
    pub fn drive(self, level: f64, pins: &mut impl Pins, bus: [u8; 2]) -> Result<(), &'static str> {
        match self {
            // A counter takes a new duty cycle only at the end of its period, and may have stopped.
            Self::Pwm(pin, hertz) if level > 0.0 && level < 1.0 => {
                let mut pwm = pins.pwm(pin, hertz);
                let duty = level * f64::from(pwm.max_duty_cycle()) + 0.5;
                pwm.set_duty_cycle(duty as u16).or(Err(FAULTY))
            }
            Self::Pwm(pin, _) | Self::Digital(pin) => {
                pins.wire(pin, false).set_state((level > 0.5).into()).or(Err(FAULTY))
            }
            Self::Mcp4725(address) => {
                on_bus(pins, bus, |bus, _| chips::set_mcp4725(bus, address, level))
            }
        }
    }
}

pub fn on_bus<P: Pins, T>(
    pins: &mut P,
    [data, clock]: [u8; 2],
    work: impl FnOnce(&mut Bus<P::Wire, P::Delay>, &mut P::Delay) -> Result<T, &'static str>,
) -> Result<T, &'static str> {
    let mut bus = Bus::new(pins.wire(data, true), pins.wire(clock, true), pins.delay());
    work(&mut bus, &mut pins.delay()).map_err(|cause| if bus.is_stuck { STUCK } else { cause })
}

/// Every output of a bench, with its safe level.
#[derive(Debug, Clone)]
pub struct SafeLevels {
    pub(super) outlets: heapless::Vec<(Outlet, f64), { MOST_OUTLETS + 1 }>,
    pub(super) bus: [u8; 2],
}

impl SafeLevels {
    pub(super) const NONE: Self = Self { outlets: heapless::Vec::new(), bus: [0; 2] };

    /// Drives each output to its safe level, the pins first. It needs no interrupt, and always ends.
    pub fn enforce(&self, pins: &mut impl Pins) {
        for is_on_bus in [false, true] {
            for &(outlet, level) in &self.outlets {
                if matches!(outlet, Outlet::Mcp4725(_)) == is_on_bus {
                    // One output that fails must not keep the others on.
                    let _ = outlet.drive(level, pins, self.bus);
                }
            }
        }
    }
}
