//! A board's pins, as the wiring of a sequence.

use core::task::Poll;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;

use super::claims::Uart;
use super::outlet::{Outlet, on_bus};
use super::papers::Papers;
use super::{Pins, chips};
use crate::bench::{Down, Input, Note, Output, Wiring};

/// A reading is the mean of so many conversions, which thins out a converter's own noise.
const CONVERSIONS: u8 = 16;
const STEP_MICROSECONDS: u32 = 20;
/// How long CTS may hold one request back, beyond the time that it takes.
const PATIENCE_MICROSECONDS: u64 = 500_000;

pub struct Wired<'a, P> {
    pub pins: &'a mut P,
    pub papers: &'a mut Papers,
    pub bus: [u8; 2],
    pub uart: Uart,
}

impl<P: Pins> Wired<'_, P> {
    /// Waits until the last bit has left: a pause would end an RTU frame, and a driver must be
    /// turned round before the reply begins.
    fn transmit(&mut self, mut bytes: &[u8], baud: u32) -> Result<(), Down> {
        let needed = 12_000_000 * (bytes.len() as u64 + 1) / u64::from(baud.max(1));
        for _ in 0..(needed + PATIENCE_MICROSECONDS) / u64::from(STEP_MICROSECONDS) {
            while let Some((_, rest)) =
                bytes.split_first().filter(|(byte, _)| self.pins.send(**byte))
            {
                bytes = rest;
            }
            if bytes.is_empty() && !self.pins.is_sending() {
                return Ok(());
            }
            self.pins.delay().delay_us(STEP_MICROSECONDS);
        }
        Err(Down)
    }

    fn turn_driver(&mut self, driver: Option<u8>, is_on: bool) -> Result<(), Down> {
        driver
            .map_or(Ok(()), |pin| self.pins.wire(pin, false).set_state(is_on.into()).or(Err(Down)))
    }
}

impl<P: Pins> Wiring for Wired<'_, P> {
    fn open(&mut self, _: usize) -> Poll<Result<(), Down>> {
        let is_open = self.uart.is_some_and(|(framing, _)| self.pins.open_serial(framing));
        Poll::Ready(is_open.then_some(()).ok_or(Down))
    }

    fn close(&mut self, _: usize) {}

    fn send(&mut self, _: usize, bytes: &[u8]) -> Result<(), Down> {
        let (framing, driver) = self.uart.ok_or(Down)?;
        let sent = self.turn_driver(driver, true).and_then(|()| self.transmit(bytes, framing.baud));
        self.turn_driver(driver, false).and(sent)
    }

    fn receive(&mut self, _: usize) -> Result<Option<u8>, Down> {
        Ok(self.pins.receive())
    }

    fn drive(&mut self, output: Output, level: f64) -> Result<(), &'static str> {
        Outlet::of(output, self.pins)?.drive(level, self.pins, self.bus)
    }

    fn sense(&mut self, input: Input) -> Result<f64, &'static str> {
        match input {
            Input::Adc(name) => {
                let pin = self.pins.find(name)?.number;
                let sum: Option<f64> = (0..CONVERSIONS).map(|_| self.pins.volts(pin)).sum();
                sum.map(|sum| sum / f64::from(CONVERSIONS)).ok_or("gives no conversion")
            }
            Input::Ads1115(address, channel) => on_bus(self.pins, self.bus, |bus, delay| {
                chips::read_ads1115(bus, delay, address, channel)
            }),
            Input::Ina219(address, ohms, sensed) => on_bus(self.pins, self.bus, |bus, delay| {
                chips::read_ina219(bus, delay, (address, ohms), sensed)
            }),
        }
    }

    fn note(&mut self, note: Note) {
        self.papers.note(note);
    }
}
