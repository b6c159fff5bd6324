//! USART1 on PA9 (TX) and PA10 (RX).

use board_support::Inbox;
use cortex_m::peripheral::NVIC;
use stm32f4xx_hal::pac::{GPIOA, Interrupt, USART1, interrupt};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::Rcc;
use stm32f4xx_hal::serial::{Event, Serial};

pub static INBOX: Inbox<1024> = Inbox::empty();

pub struct Uart(Serial<USART1>);

impl Uart {
    pub fn new(usart: USART1, port: GPIOA, rcc: &mut Rcc) -> Option<Self> {
        let pins = port.split(rcc);
        let pins = (pins.pa9, pins.pa10.internal_pull_up(true));
        let mut serial = usart.serial(pins, 115_200.bps(), rcc).ok()?;
        serial.listen(Event::RxNotEmpty);
        // SAFETY: no critical section rests on this interrupt's mask.
        unsafe { NVIC::unmask(Interrupt::USART1) };
        Some(Self(serial))
    }

    pub fn read(&mut self) -> Option<u8> {
        INBOX.take(Interrupt::USART1)
    }

    pub fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            while self.0.write(byte).is_err() {}
        }
    }
}

#[interrupt]
fn USART1() {
    // SAFETY: only this handler reads the data register, which clears the error flags.
    let usart = unsafe { &*USART1::ptr() };
    INBOX.fill(Interrupt::USART1, || {
        let status = usart.sr().read();
        let spoilt = status.ore().bit() || status.fe().bit() || status.nf().bit();
        (status.rxne().bit() || spoilt).then(|| (usart.dr().read().bits() as u8, spoilt))
    });
}
