//! UART0 on the pins that lead to the board's USB interface.

use board_support::Inbox;
use cortex_m::peripheral::NVIC;
use nrf51_pac::{GPIO, Interrupt, UART0, interrupt};

const TX_PIN: u32 = 24;
const RX_PIN: u32 = 25;

pub static INBOX: Inbox<64> = Inbox::empty();

pub struct Uart(UART0);

impl Uart {
    pub fn new(uart: UART0, gpio: &GPIO) -> Self {
        gpio.outset.write(|w| w.pin24().set());
        gpio.pin_cnf[TX_PIN as usize].write(|w| w.dir().output());
        gpio.pin_cnf[RX_PIN as usize].write(|w| w.input().connect().pull().pullup());
        // SAFETY: the pins exist, 1 triggers a task, and no critical section rests on the mask.
        unsafe {
            uart.pseltxd.write(|w| w.bits(TX_PIN));
            uart.pselrxd.write(|w| w.bits(RX_PIN));
            uart.baudrate.write(|w| w.baudrate().baud115200());
            uart.enable.write(|w| w.enable().enabled());
            uart.intenset.write(|w| w.rxdrdy().set());
            uart.tasks_starttx.write(|w| w.bits(1));
            uart.tasks_startrx.write(|w| w.bits(1));
            NVIC::unmask(Interrupt::UART0);
        }
        Self(uart)
    }

    pub fn read(&mut self) -> Option<u8> {
        INBOX.take(Interrupt::UART0)
    }

    pub fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0.events_txdrdy.reset();
            // SAFETY: any byte can be sent.
            self.0.txd.write(|w| unsafe { w.txd().bits(byte) });
            while self.0.events_txdrdy.read().bits() == 0 {}
        }
    }
}

#[interrupt]
fn UART0() {
    // SAFETY: only this handler touches the receiver's registers.
    let uart = unsafe { &*UART0::ptr() };
    INBOX.fill(Interrupt::UART0, || {
        (uart.events_rxdrdy.read().bits() != 0).then(|| {
            // Reading RXD raises the event again if another byte waits, so it is cleared first.
            uart.events_rxdrdy.reset();
            let errors = uart.errorsrc.read().bits();
            // SAFETY: writing its own bits back clears them.
            uart.errorsrc.write(|w| unsafe { w.bits(errors) });
            (uart.rxd.read().rxd().bits(), errors != 0)
        })
    });
}
