//! PWM from TIM2, TIM3 and TIM4.

use core::convert::Infallible;

use embedded_hal::pwm::{ErrorType, SetDutyCycle};
use stm32f4xx_hal::pac::{RCC, TIM3};

use crate::gpio::{self, Mode};

/// Twice the clock of their bus.
pub const HERTZ: u32 = crate::timer::HERTZ / 2;
/// The timers lie so many bytes apart, and are alike in all that is used here.
const STRIDE: isize = 0x400;
/// PWM mode 1, taking a new duty cycle at the end of a period.
const MODE: u32 = 0x68;

/// A pin's timer, and its channel from 0.
pub fn channel_of(pin: u8) -> Option<(u8, u8)> {
    Some(match (b'A' + pin / 16, pin % 16) {
        (b'A', line @ 0..=3) => (2, line),
        (b'A', 5 | 15) => (2, 0),
        (b'B', 3) => (2, 1),
        (b'B', line @ 10..=11) => (2, line - 8),
        (b'A', line @ 6..=7) | (b'C', line @ 6..=9) => (3, line - 6),
        (b'B', line @ 0..=1) => (3, line + 2),
        (b'B', line @ 4..=5) => (3, line - 4),
        (b'B', line @ 6..=9) => (4, line - 6),
        _ => return None,
    })
}

pub struct Pwm {
    pin: u8,
    divider: u32,
    period: u16,
}

impl Pwm {
    pub fn new(pin: u8, hertz: u32) -> Self {
        let cycles = (HERTZ + hertz / 2) / hertz;
        let divider = cycles.div_ceil(u16::MAX.into());
        Self { pin, divider, period: ((cycles + divider / 2) / divider) as u16 }
    }
}

impl ErrorType for Pwm {
    type Error = Infallible;
}

impl SetDutyCycle for Pwm {
    fn max_duty_cycle(&self) -> u16 {
        self.period
    }

    fn set_duty_cycle(&mut self, duty: u16) -> Result<(), Infallible> {
        let Some((number, channel)) = channel_of(self.pin) else { return Ok(()) };
        let (top, shift) = (u32::from(self.period - 1), 8 * (channel % 2));
        let with_mode = |word: u32| word & !(0xff << shift) | MODE << shift;
        // SAFETY: the pins of a timer agree on its frequency, no interrupt touches it or the clock
        // controller, and every value fits its field.
        unsafe {
            let clocks = RCC::steal();
            clocks.apb1enr().modify(|r, w| w.bits(r.bits() | 1 << (number - 2)));
            clocks.apb1enr().read();
            let timer = &*TIM3::ptr().byte_offset((isize::from(number) - 3) * STRIDE);
            let is_running = timer.cr1().read().cen().bit()
                && timer.psc().read().bits() == self.divider - 1
                && timer.arr().read().bits() == top;
            match channel {
                0 | 1 => timer.ccmr1_output().modify(|r, w| w.bits(with_mode(r.bits()))),
                _ => timer.ccmr2_output().modify(|r, w| w.bits(with_mode(r.bits()))),
            };
            timer.ccr(channel.into()).write(|w| w.bits(duty.into()));
            if !is_running {
                timer.psc().write(|w| w.bits(self.divider - 1));
                timer.arr().write(|w| w.bits(top));
                timer.egr().write(|w| w.ug().set_bit());
                timer.cr1().write(|w| w.cen().set_bit());
            }
            timer.ccer().modify(|r, w| w.bits(r.bits() | 1 << (4 * channel)));
        }
        gpio::connect(self.pin, Mode::Alternate(if number == 2 { 1 } else { 2 }, false));
        Ok(())
    }
}
