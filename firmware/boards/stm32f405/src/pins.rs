//! The pins that a study may choose: those of ports A to C that the host and the debugger leave.

use embedded_hal::delay::DelayNs;
use paretino_firmware::bench::Framing;
use paretino_firmware::onboard::{Layout, Pin, Pins, SafeLevels};
use stm32f4xx_hal::pac::{ADC_COMMON, ADC1, IWDG, RCC};

use crate::gpio::{self, Mode, Wire};
use crate::pwm::{self, Pwm};
use crate::{bench_uart, timer};

/// The converter measures against VDDA, which is 3.3 V on most boards.
const VOLTS_PER_COUNT: f64 = 3.3 / 4096.0;
/// A conversion takes 24 µs.
const MOST_LOOKS: u32 = 10_000;
/// The longest sampling for every channel, which suits a source of up to 50 kΩ.
const SAMPLING: u32 = 0x3fff_ffff;

pub struct Ports;

pub struct Delay;

impl DelayNs for Delay {
    fn delay_ns(&mut self, nanoseconds: u32) {
        // SAFETY: feeding the watchdog disturbs nothing else that is done with it.
        unsafe { IWDG::steal() }.kr().write(|w| w.key().feed());
        cortex_m::asm::delay(nanoseconds.div_ceil(1000) * (timer::HERTZ / 1_000_000));
    }
}

fn adc_channel(pin: u8) -> Option<u8> {
    match (b'A' + pin / 16, pin % 16) {
        (b'A', line @ 0..=7) => Some(line),
        (b'B', line @ 0..=1) => Some(8 + line),
        (b'C', line @ 0..=5) => Some(10 + line),
        _ => None,
    }
}

impl Pins for Ports {
    type Pwm = Pwm;
    type Wire = Wire;
    type Delay = Delay;

    /// The fastest has a hundred steps.
    const LAYOUT: Layout =
        Layout::new(1..=pwm::HERTZ / 100, ["PB7", "PB6"], ["PA2", "PA3", "PA0", "PA1"]);

    fn find(&self, name: &str) -> Result<Pin, &'static str> {
        match (name.as_bytes(), name.get(2..).and_then(|line| line.parse().ok())) {
            ([b'P', b'A', ..], Some(9 | 10)) => Err("is the UART to the host"),
            ([b'P', b'A', ..], Some(13 | 14)) => Err("belongs to the debugger"),
            (&[b'P', port @ b'A'..=b'C', ..], Some(line @ 0..=15)) => {
                let pin = gpio::number(port, line);
                Ok(Pin::new(pin, pwm::channel_of(pin), adc_channel(pin).is_some()))
            }
            _ => Err("is no pin of an STM32F405, which has PA0 to PC15"),
        }
    }

    fn pwm(&mut self, pin: u8, hertz: u32) -> Pwm {
        Pwm::new(pin, hertz)
    }

    fn wire(&mut self, pin: u8, is_open_drain: bool) -> Wire {
        Wire(pin, if is_open_drain { Mode::OpenDrain } else { Mode::PushPull })
    }

    fn volts(&mut self, pin: u8) -> Option<f64> {
        let channel = adc_channel(pin)?;
        gpio::connect(pin, Mode::Analog);
        // SAFETY: nothing else uses the converter, no interrupt touches the clock controller, and each
        // value fits its field.
        let adc = unsafe {
            RCC::steal().apb2enr().modify(|_, w| w.adc1en().set_bit());
            RCC::steal().apb2enr().read();
            // 21 MHz, of the 36 that it can take.
            ADC_COMMON::steal().ccr().write(|w| w.adcpre().div4());
            let adc = ADC1::steal();
            adc.smpr1().write(|w| w.bits(SAMPLING >> 3));
            adc.smpr2().write(|w| w.bits(SAMPLING));
            adc.sqr3().write(|w| w.bits(channel.into()));
            adc.sr().write(|w| w.bits(0));
            adc
        };
        adc.cr2().write(|w| w.adon().set_bit());
        Delay.delay_us(3);
        adc.cr2().modify(|_, w| w.swstart().set_bit());
        (0..MOST_LOOKS).find(|_| adc.sr().read().eoc().bit())?;
        Some(f64::from(adc.dr().read().data().bits()) * VOLTS_PER_COUNT)
    }

    fn delay(&mut self) -> Delay {
        Delay
    }

    fn open_serial(&mut self, framing: Framing) -> bool {
        bench_uart::open(framing)
    }

    fn send(&mut self, byte: u8) -> bool {
        bench_uart::send(byte)
    }

    fn is_sending(&mut self) -> bool {
        bench_uart::is_sending()
    }

    fn receive(&mut self) -> Option<u8> {
        bench_uart::receive()
    }

    fn remember(&mut self, levels: Option<&SafeLevels>) {
        board_support::remember_safe_levels(levels);
    }
}
