//! The rig of a study that describes none: PWM on PC6 to PC9, and an INA219 on PB6 (SCL) and PB7 (SDA).

use embedded_hal::digital::OutputPin;
use paretino_firmware::onboard::{Bus, Pins};
use paretino_firmware::rig::{PwmIna219, Rig};

use crate::gpio::number;
use crate::pins::Ports;

const OUTPUTS: [u8; 4] = [number(b'C', 6), number(b'C', 7), number(b'C', 8), number(b'C', 9)];
const HERTZ: u32 = 20_000;
/// As on the common breakout boards.
const SHUNT_OHMS: f64 = 0.1;

/// No pin is touched until it is used.
pub fn wire() -> impl Rig {
    let [data, clock] = [7, 6].map(|line| Ports.wire(number(b'B', line), true));
    let outputs = OUTPUTS.map(|pin| Ports.pwm(pin, HERTZ));
    PwmIna219::new(outputs, Bus::new(data, clock, Ports.delay()), SHUNT_OHMS)
}

/// Takes the pins from the timer and drives them low, whatever state the program is in.
pub fn force_safe() {
    for pin in OUTPUTS {
        let Ok(()) = Ports.wire(pin, false).set_low();
    }
}
