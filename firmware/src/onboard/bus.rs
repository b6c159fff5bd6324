//! I²C on any two pins, by hand.
//!
//! A controller's own state machine can wait for ever on a bus that a chip holds low, and one HAL
//! takes an absent chip for a present one. Here each wait is counted, each byte's acknowledgement is
//! looked at, and a chip that was cut off in mid-byte is clocked free, as UM10204 §3.1.16 says.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::i2c::{self, ErrorKind, I2c, NoAcknowledgeSource, Operation};

/// Half a clock period at 100 kHz.
const HALF_MICROSECONDS: u32 = 5;
/// A chip may hold the clock for so many of those in one transaction: SMBus's 25 ms.
const MOST_STRETCH: u32 = 5000;

/// The only controller of an I²C bus.
pub struct Bus<W, D> {
    data: W,
    clock: W,
    delay: D,
    stretch_left: u32,
    pub(super) is_stuck: bool,
}

/// Why a transaction failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BusError {
    /// No chip acknowledged a byte.
    Silent,
    /// A wire stays low.
    Stuck,
}

impl i2c::Error for BusError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Silent => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown),
            Self::Stuck => ErrorKind::Bus,
        }
    }
}

impl<W: OutputPin + InputPin, D: DelayNs> Bus<W, D> {
    /// A bus on two open drains. They are left alone until the first transaction.
    pub fn new(data: W, clock: W, delay: D) -> Self {
        Self { data, clock, delay, stretch_left: 0, is_stuck: false }
    }

    fn put(&mut self, is_high: bool) -> Result<(), BusError> {
        self.data.set_state(is_high.into()).or(Err(BusError::Stuck))?;
        self.delay.delay_us(HALF_MICROSECONDS);
        Ok(())
    }

    /// Lets the clock rise, and gives the level of the data.
    fn rise(&mut self) -> Result<bool, BusError> {
        self.clock.set_high().or(Err(BusError::Stuck))?;
        while self.clock.is_low().or(Err(BusError::Stuck))? {
            self.stretch_left = self.stretch_left.checked_sub(1).ok_or(BusError::Stuck)?;
            self.delay.delay_us(HALF_MICROSECONDS);
        }
        self.delay.delay_us(HALF_MICROSECONDS);
        self.data.is_high().or(Err(BusError::Stuck))
    }

    fn fall(&mut self) -> Result<(), BusError> {
        self.clock.set_low().or(Err(BusError::Stuck))
    }

    /// One clock, with this level offered. Gives the level that the wire had.
    fn bit(&mut self, is_high: bool) -> Result<bool, BusError> {
        self.put(is_high)?;
        let level = self.rise()?;
        self.fall().and(Ok(level))
    }

    /// One clock that no chip has a say in. A wire held low would otherwise pass for a row of zeros.
    fn own_bit(&mut self, is_high: bool) -> Result<(), BusError> {
        if self.bit(is_high)? == is_high { Ok(()) } else { Err(BusError::Stuck) }
    }

    fn start(&mut self) -> Result<(), BusError> {
        self.put(true)?;
        for _ in 0..10 {
            if self.rise()? {
                return self.put(false).and_then(|()| self.fall());
            }
            self.fall().and_then(|()| self.put(true))?;
        }
        Err(BusError::Stuck)
    }

    fn stop(&mut self) -> Result<(), BusError> {
        let (low, risen) = (self.put(false), self.rise());
        self.put(true).and(low).and(risen.map(drop))
    }

    fn write_byte(&mut self, byte: u8) -> Result<(), BusError> {
        (0..8).rev().try_for_each(|place| self.own_bit(byte >> place & 1 == 1))?;
        if self.bit(true)? { Err(BusError::Silent) } else { Ok(()) }
    }

    fn carry_out(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), BusError> {
        let reads = |operation: &Operation| matches!(operation, Operation::Read(_));
        for run in operations.chunk_by_mut(|a, b| reads(a) == reads(b)) {
            self.start()?;
            self.write_byte(address << 1 | u8::from(run.iter().any(reads)))?;
            let length = |one: &Operation| if let Operation::Read(to) = one { to.len() } else { 0 };
            let mut left: usize = run.iter().map(length).sum();
            for operation in run {
                match operation {
                    Operation::Write(bytes) => {
                        bytes.iter().try_for_each(|&byte| self.write_byte(byte))?
                    }
                    Operation::Read(bytes) => {
                        for byte in bytes.iter_mut() {
                            let next = |so_far, _| Ok(so_far << 1 | u8::from(self.bit(true)?));
                            (*byte, left) = ((0..8).try_fold(0, next)?, left - 1);
                            self.own_bit(left == 0)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

impl<W, D> i2c::ErrorType for Bus<W, D> {
    type Error = BusError;
}

impl<W: OutputPin + InputPin, D: DelayNs> I2c for Bus<W, D> {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), BusError> {
        self.stretch_left = MOST_STRETCH;
        let outcome = self.carry_out(address, operations).and(self.stop());
        self.is_stuck = outcome == Err(BusError::Stuck);
        outcome
    }
}
