//! The rig's pins: four PWM outputs on PC6 to PC9, and an INA219 on PB6 (SCL) and PB7 (SDA).

use paretino_firmware::rig::{PwmIna219, Rig};
use stm32f4xx_hal::pac::{GPIOB, GPIOC, I2C1, TIM3};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::Rcc;

/// As on the common breakout boards.
const SHUNT_OHMS: f64 = 0.1;

pub fn wire(timer: TIM3, c: GPIOC, bus: I2C1, b: GPIOB, rcc: &mut Rcc) -> impl Rig + use<> {
    let (b, c) = (b.split(rcc), c.split(rcc));
    let (_, (first, second, third, fourth)) = timer.pwm_hz(20.kHz(), rcc);
    let mut outputs = [
        first.with(c.pc6).erase(),
        second.with(c.pc7).erase(),
        third.with(c.pc8).erase(),
        fourth.with(c.pc9).erase(),
    ];
    for output in &mut outputs {
        output.set_duty(0);
        output.enable();
    }
    PwmIna219::new(outputs, bus.i2c((b.pb6, b.pb7), 100.kHz(), rcc), SHUNT_OHMS)
}

/// Takes the pins from the timer and drives them low, whatever state the program is in.
pub fn force_safe() {
    // SAFETY: the program is over, so nothing else will use the port.
    let port = unsafe { &*GPIOC::ptr() };
    port.bsrr().write(|w| w.br6().reset().br7().reset().br8().reset().br9().reset());
    port.moder()
        .modify(|_, w| w.moder6().output().moder7().output().moder8().output().moder9().output());
}
