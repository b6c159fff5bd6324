use embedded_hal::i2c::I2c;
use embedded_hal::pwm::SetDutyCycle;
use paretino_core::Study;

use super::Rig;
use crate::ledger::MAX_OUTPUTS;

pub(super) const ADDRESS: u8 = 0x40;
const CONFIGURATION: u8 = 0;
pub(super) const SHUNT_VOLTAGE: u8 = 1;
pub(super) const BUS_VOLTAGE: u8 = 2;
/// 32 V and ±320 mV ranges, 12 bits, converting both all the time.
const CONTINUOUS: [u8; 2] = 0x399f_u16.to_be_bytes();
pub(super) const SHUNT_COUNTS_PER_VOLT: f64 = 100_000.0;
const SHUNT_FULL_SCALE: u16 = 32_000;
pub(super) const BUS_COUNTS_PER_VOLT: f64 = 250.0;
/// The flags in the bus voltage: a conversion has ended since the chip was configured; it overflowed.
pub(super) const READY: u16 = 2;
const OVERFLOW: u16 = 1;
/// A conversion takes 1.1 ms, and a look at the flag at least 0.1 ms.
const MOST_LOOKS: u8 = 50;

const QUANTITIES: [&str; 3] = ["voltage", "current", "power"];
const SILENT: &str = "the INA219 does not answer";

/// PWM outputs, and an INA219 current and voltage sensor at I²C address 0x40.
///
/// The setpoints are the outputs' duty cycles in percent, in order. Each objective and limit is
/// named `voltage` (V), `current` (A) or `power` (W). The safe level is a duty cycle of 0.
pub struct PwmIna219<P, I, const N: usize> {
    outputs: [P; N],
    sensor: I,
    shunt_ohms: f64,
    /// For each objective and limit, its place in `QUANTITIES`.
    wanted: [u8; MAX_OUTPUTS],
    has_converted: bool,
    pub(super) simulated: bool,
}

impl<P: SetDutyCycle, I: I2c, const N: usize> PwmIna219<P, I, N> {
    /// A rig whose sensor measures across a shunt of so many ohms.
    pub fn new(outputs: [P; N], sensor: I, shunt_ohms: f64) -> Self {
        Self { outputs, sensor, shunt_ohms, wanted: [0; _], has_converted: false, simulated: false }
    }

    fn register(&mut self, register: u8) -> Result<[u8; 2], &'static str> {
        let mut bytes = [0; 2];
        self.sensor.write_read(ADDRESS, &[register], &mut bytes).map(|()| bytes).or(Err(SILENT))
    }

    /// The shunt's and the bus's registers. Until the first conversion has ended they hold none.
    fn conversion(&mut self) -> Result<(i16, u16), &'static str> {
        for look in 0..MOST_LOOKS {
            let mut shunt = self.register(SHUNT_VOLTAGE)?;
            let bus = u16::from_be_bytes(self.register(BUS_VOLTAGE)?);
            self.has_converted |= bus & READY != 0;
            if self.has_converted {
                // It may have ended between the two.
                if look > 0 {
                    shunt = self.register(SHUNT_VOLTAGE)?;
                }
                return Ok((i16::from_be_bytes(shunt), bus));
            }
        }
        Err("the INA219 at 0x40 does not finish its conversion")
    }
}

impl<P: SetDutyCycle, I: I2c, const N: usize> Rig for PwmIna219<P, I, N> {
    fn name(&self) -> &'static str {
        "PWM outputs and an INA219"
    }

    fn is_simulated(&self) -> bool {
        self.simulated
    }

    fn prepare(&mut self, study: &Study) -> Result<(), &'static str> {
        if study.setpoint_count() > N {
            return Err("the study has more setpoints than the rig has PWM outputs");
        }
        for setpoint in 0..study.setpoint_count() {
            let percent =
                study.bounds(setpoint).is_some_and(|(min, max)| min >= 0.0 && max <= 100.0);
            if !percent || study.categories(setpoint).next().is_some() {
                return Err("each setpoint must be a duty cycle from 0 to 100");
            }
        }
        for (output, wanted) in self.wanted.iter_mut().enumerate().take(study.output_count()) {
            let name = study.output_name(output).unwrap_or_default();
            let place = QUANTITIES.iter().position(|quantity| name.eq_ignore_ascii_case(quantity));
            *wanted =
                place.ok_or("each objective and limit must be voltage, current or power")? as u8;
        }
        self.has_converted = false;
        self.sensor.write(ADDRESS, &[CONFIGURATION, CONTINUOUS[0], CONTINUOUS[1]]).or(Err(SILENT))
    }

    fn set(&mut self, setpoints: &[f64]) -> Result<(), &'static str> {
        self.outputs.iter_mut().zip(setpoints).try_for_each(|(output, percent)| {
            let duty = percent.clamp(0.0, 100.0) / 100.0 * f64::from(output.max_duty_cycle());
            output.set_duty_cycle((duty + 0.5) as u16).or(Err("a PWM output cannot be set"))
        })
    }

    fn read(&mut self, values: &mut [f64]) -> Result<(), &'static str> {
        let (shunt, bus) = self.conversion()?;
        if shunt.unsigned_abs() >= SHUNT_FULL_SCALE || bus & OVERFLOW != 0 {
            return Err("the current is beyond the range of the INA219");
        }
        // The lowest three bits are flags.
        let voltage = f64::from(bus >> 3) / BUS_COUNTS_PER_VOLT;
        let current = f64::from(shunt) / (SHUNT_COUNTS_PER_VOLT * self.shunt_ohms);
        for (value, &wanted) in values.iter_mut().zip(&self.wanted) {
            *value = [voltage, current, voltage * current][usize::from(wanted)];
        }
        Ok(())
    }

    fn make_safe(&mut self) {
        for output in &mut self.outputs {
            // One output that fails must not keep the others on.
            let _ = output.set_duty_cycle_fully_off();
        }
    }
}
