//! The chips on the bus. Each reading is a conversion begun for it, so none is of an earlier setting.

use ads1x1x::{Ads1x1x, FullScaleRange, TargetAddr, channel};
use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::I2c;
use ina219::SyncIna219;
use ina219::address::Address;
use ina219::calibration::UnCalibrated;
use ina219::configuration::{Configuration, MeasuredSignals, OperatingMode};

use crate::bench::Sensed;

pub const SILENT: &str = "does not answer";
const SLOW: &str = "does not finish its conversion";
const BEYOND: &str = "reads beyond its range";
/// A conversion takes an ADS1115 8 ms, and an INA219 1 ms.
const MOST_MILLISECONDS: u32 = 40;

type Outcome<T> = Result<T, &'static str>;

/// The data sheet's fast write, which leaves the EEPROM alone.
pub fn set_mcp4725(bus: &mut impl I2c, address: u8, level: f64) -> Outcome<()> {
    let code = (level * 4096.0 + 0.5).min(4095.0) as u16;
    bus.write(address, &code.to_be_bytes()).or(Err(SILENT))
}

/// The volts between a channel and ground, within ±4.096.
pub fn read_ads1115(
    bus: &mut impl I2c,
    delay: &mut impl DelayNs,
    address: u8,
    channel: u8,
) -> Outcome<f64> {
    let straps = [TargetAddr::Gnd, TargetAddr::Vdd, TargetAddr::Sda, TargetAddr::Scl];
    let mut chip = Ads1x1x::new_ads1115(bus, straps[usize::from(address & 3)]);
    chip.set_full_scale_range(FullScaleRange::Within4_096V).or(Err(SILENT))?;
    // That write starts no conversion, but one of before may still be under way.
    await_conversion(delay, || {
        Ok((!chip.is_measurement_in_progress().or(Err(SILENT))?).then_some(()))
    })?;
    let counts = await_conversion(delay, || {
        let read = match channel {
            0 => chip.read(channel::SingleA0),
            1 => chip.read(channel::SingleA1),
            2 => chip.read(channel::SingleA2),
            _ => chip.read(channel::SingleA3),
        };
        match read {
            Err(nb::Error::WouldBlock) => Ok(None),
            read => read.map(Some).or(Err(SILENT)),
        }
    })?;
    if counts == i16::MAX || counts == i16::MIN {
        Err(BEYOND)
    } else {
        Ok(f64::from(counts) / 8000.0)
    }
}

/// Within 32 V, and ±320 mV across the shunt.
pub fn read_ina219(
    bus: &mut impl I2c,
    delay: &mut impl DelayNs,
    (address, ohms): (u8, f64),
    sensed: Sensed,
) -> Outcome<f64> {
    let address = Address::from_byte(address).or(Err(SILENT))?;
    let mut chip = SyncIna219::new_unchecked(bus, address, UnCalibrated);
    let operating_mode = OperatingMode::Triggered(MeasuredSignals::ShutAndBusVoltage);
    chip.set_configuration(Configuration { operating_mode, ..Configuration::default() })
        .or(Err(SILENT))?;
    // The driver's own way to wait reads the power register too, which can clear the flag unseen.
    let bus_voltage = await_conversion(delay, || match chip.bus_voltage() {
        Ok(voltage) => Ok(Some(voltage).filter(|voltage| voltage.is_conversion_ready())),
        Err(ina219::errors::BusVoltageReadError::I2cError(_)) => Err(SILENT),
        Err(_) => Err(BEYOND),
    })?;
    let shunt = match chip.shunt_voltage() {
        Ok(shunt) => shunt.shunt_voltage_10uv(),
        Err(ina219::errors::ShuntVoltageReadError::I2cError(_)) => return Err(SILENT),
        Err(_) => return Err(BEYOND),
    };
    let millivolts = bus_voltage.voltage_mv();
    if bus_voltage.has_math_overflowed() || shunt.unsigned_abs() >= 32_000 || millivolts >= 32_000 {
        return Err(BEYOND);
    }
    let (volts, amperes) = (f64::from(millivolts) / 1000.0, f64::from(shunt) / (1e5 * ohms));
    Ok(match sensed {
        Sensed::Voltage => volts,
        Sensed::Current => amperes,
        Sensed::Power => volts * amperes,
    })
}

fn await_conversion<T>(
    delay: &mut impl DelayNs,
    mut look: impl FnMut() -> Outcome<Option<T>>,
) -> Outcome<T> {
    for _ in 0..MOST_MILLISECONDS {
        if let Some(result) = look()? {
            return Ok(result);
        }
        delay.delay_ms(1);
    }
    Err(SLOW)
}
