use core::convert::Infallible;
use core::sync::atomic::{AtomicU16, Ordering::Relaxed};

use embedded_hal::i2c::{self, ErrorKind, I2c, NoAcknowledgeSource, Operation};
use embedded_hal::pwm::{self, SetDutyCycle};

use super::pwm_ina219::{
    ADDRESS, BUS_COUNTS_PER_VOLT, BUS_VOLTAGE, READY, SHUNT_COUNTS_PER_VOLT, SHUNT_VOLTAGE,
};
use super::{PwmIna219, Rig};

const FULL_DUTY: u16 = 10_000;
const SHUNT_OHMS: f64 = 0.1;

/// A made-up power stage behind two PWM outputs and an INA219, for where there is no hardware.
///
/// With duty cycles a and b from 0 to 1 it gives 12a(1 − (b − 0.6)²/2) volts and draws
/// 0.05 + 1.5a² + 0.8(b − 0.3)² amperes.
#[derive(Debug, Default)]
pub struct Plant {
    duties: [AtomicU16; 2],
}

impl Plant {
    /// A plant at rest.
    pub const fn new() -> Self {
        Self { duties: [const { AtomicU16::new(0) }; 2] }
    }

    /// The real [`PwmIna219`] driver, wired to this plant.
    pub fn rig(&self) -> impl Rig {
        let sensor = Sensor { plant: self, register: 0 };
        let mut rig = PwmIna219::new(self.duties.each_ref().map(Output), sensor, SHUNT_OHMS);
        rig.simulated = true;
        rig
    }

    /// The duty cycles that drive it now, from 0 to 1.
    pub fn duties(&self) -> [f64; 2] {
        self.duties.each_ref().map(|duty| f64::from(duty.load(Relaxed)) / f64::from(FULL_DUTY))
    }

    fn register(&self, register: u8) -> u16 {
        let [a, b] = self.duties();
        let volts = 12.0 * a * (1.0 - (b - 0.6) * (b - 0.6) / 2.0);
        let amperes = 0.05 + 1.5 * a * a + 0.8 * (b - 0.3) * (b - 0.3);
        match register {
            SHUNT_VOLTAGE => (amperes * SHUNT_OHMS * SHUNT_COUNTS_PER_VOLT + 0.5) as u16,
            BUS_VOLTAGE => ((volts * BUS_COUNTS_PER_VOLT + 0.5) as u16) << 3 | READY,
            _ => 0,
        }
    }
}

struct Output<'a>(&'a AtomicU16);

impl pwm::ErrorType for Output<'_> {
    type Error = Infallible;
}

impl SetDutyCycle for Output<'_> {
    fn max_duty_cycle(&self) -> u16 {
        FULL_DUTY
    }

    fn set_duty_cycle(&mut self, duty: u16) -> Result<(), Infallible> {
        self.0.store(duty, Relaxed);
        Ok(())
    }
}

struct Sensor<'a> {
    plant: &'a Plant,
    register: u8,
}

impl i2c::ErrorType for Sensor<'_> {
    type Error = ErrorKind;
}

impl I2c for Sensor<'_> {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), ErrorKind> {
        if address != ADDRESS {
            return Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address));
        }
        for operation in operations {
            match operation {
                Operation::Write(bytes) => self.register = *bytes.first().unwrap_or(&self.register),
                Operation::Read(bytes) => {
                    let word = self.plant.register(self.register).to_be_bytes();
                    bytes.iter_mut().zip(word).for_each(|(slot, byte)| *slot = byte);
                }
            }
        }
        Ok(())
    }
}
