//! UART1, for instruments: TX on GP8, RX on GP9 and, if they are wanted, CTS on GP10 and RTS on GP11.

use board_support::Inbox;
use cortex_m::peripheral::NVIC;
use paretino_firmware::bench::{Framing, Parity};
use rp2040_hal::pac::{Interrupt, UART1, interrupt, uart0};

use crate::pins::{Function, Pull, connect};

static INBOX: Inbox<1024> = Inbox::empty();

fn registers() -> &'static uart0::RegisterBlock {
    // SAFETY: only this file uses the UART, and only its interrupt reads the data register.
    unsafe { &*UART1::ptr() }
}

pub fn open(framing: Framing) -> bool {
    // In 64ths, as the two registers take it together.
    let divisor = (8 * crate::timer::HERTZ).checked_div(framing.baud).unwrap_or(0).div_ceil(2);
    if !(64..=64 * 0xffff).contains(&divisor) {
        return false;
    }
    let uart = registers();
    uart.uartcr().write(|w| w.uarten().clear_bit());
    // SAFETY: each value fits its field.
    unsafe {
        uart.uartibrd().write(|w| w.bits(divisor / 64));
        uart.uartfbrd().write(|w| w.bits(divisor % 64));
        uart.uartlcr_h().write(|w| {
            w.wlen().bits(framing.data_bits - 5).stp2().bit(framing.stop_bits == 2).fen().set_bit();
            w.pen().bit(framing.parity.is_some()).eps().bit(framing.parity == Some(Parity::Even))
        });
        uart.uartifls().write(|w| w.rxiflsel().bits(0));
    }
    uart.uartimsc().write(|w| w.rxim().set_bit().rtim().set_bit());
    uart.uartcr().write(|w| {
        w.ctsen().bit(framing.has_handshake).rtsen().bit(framing.has_handshake);
        w.uarten().set_bit().txe().set_bit().rxe().set_bit()
    });
    // An RS-485 receiver lets go of RX while its driver sends.
    let last = if framing.has_handshake { 11 } else { 9 };
    (8..=last).for_each(|pin| connect(pin, Function::Uart, Pull::Up));
    // SAFETY: no critical section rests on this interrupt's mask.
    unsafe { NVIC::unmask(Interrupt::UART1_IRQ) };
    true
}

pub fn send(byte: u8) -> bool {
    let has_room = registers().uartfr().read().txff().bit_is_clear();
    if has_room {
        // SAFETY: any byte may be sent.
        registers().uartdr().write(|w| unsafe { w.data().bits(byte) });
    }
    has_room
}

pub fn is_sending() -> bool {
    registers().uartfr().read().busy().bit()
}

pub fn receive() -> Option<u8> {
    INBOX.take(Interrupt::UART1_IRQ)
}

#[interrupt]
fn UART1_IRQ() {
    let uart = registers();
    INBOX.fill(Interrupt::UART1_IRQ, || {
        let word = uart.uartfr().read().rxfe().bit_is_clear().then(|| uart.uartdr().read())?;
        Some((word.data().bits(), word.oe().bit() || word.fe().bit() || word.pe().bit()))
    });
}
