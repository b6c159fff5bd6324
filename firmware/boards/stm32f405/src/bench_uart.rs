//! USART2, for instruments: TX on PA2, RX on PA3 and, if they are wanted, CTS on PA0 and RTS on PA1.

use board_support::Inbox;
use cortex_m::peripheral::NVIC;
use paretino_firmware::bench::{Framing, Parity};
use stm32f4xx_hal::pac::{Interrupt, RCC, USART2, interrupt};

use crate::gpio::{self, Mode};

const BUS_HERTZ: u32 = crate::timer::HERTZ / 4;

static INBOX: Inbox<256> = Inbox::empty();

fn registers() -> USART2 {
    // SAFETY: only this file uses the UART, and only its interrupt reads the data register.
    unsafe { USART2::steal() }
}

/// Its word has 8 or 9 bits, the parity among them.
pub fn open(framing: Framing) -> bool {
    let divisor = (BUS_HERTZ + framing.baud / 2).checked_div(framing.baud).unwrap_or(0);
    let bits = framing.data_bits + u8::from(framing.parity.is_some());
    if !(16..=0xffff).contains(&divisor) || bits < 8 {
        return false;
    }
    let uart = registers();
    // SAFETY: no interrupt touches the clock controller, and each value fits its field.
    unsafe {
        RCC::steal().apb1enr().modify(|_, w| w.usart2en().set_bit());
        RCC::steal().apb1enr().read();
        uart.cr1().reset();
        uart.brr().write(|w| w.bits(divisor as _));
        uart.cr2().write(|w| w.stop().bits(if framing.stop_bits == 2 { 2 } else { 0 }));
    }
    uart.cr3().write(|w| w.ctse().bit(framing.has_handshake).rtse().bit(framing.has_handshake));
    uart.cr1().write(|w| {
        w.m()
            .bit(bits == 9)
            .pce()
            .bit(framing.parity.is_some())
            .ps()
            .bit(framing.parity == Some(Parity::Odd));
        w.ue().set_bit().te().set_bit().re().set_bit().rxneie().set_bit()
    });
    let first = if framing.has_handshake { 0 } else { 2 };
    (first..=3).for_each(|line| gpio::connect(gpio::number(b'A', line), Mode::Alternate(7, true)));
    // SAFETY: no critical section rests on this interrupt's mask.
    unsafe { NVIC::unmask(Interrupt::USART2) };
    true
}

pub fn send(byte: u8) -> bool {
    let has_room = registers().sr().read().txe().bit();
    if has_room {
        registers().dr().write(|w| w.dr().set(byte.into()));
    }
    has_room
}

pub fn is_sending() -> bool {
    registers().sr().read().tc().bit_is_clear()
}

pub fn receive() -> Option<u8> {
    INBOX.take(Interrupt::USART2)
}

#[interrupt]
fn USART2() {
    let uart = registers();
    let settings = uart.cr1().read();
    let data = if settings.pce().bit() && settings.m().bit_is_clear() { 0x7f } else { 0xff };
    INBOX.fill(Interrupt::USART2, || {
        let status = uart.sr().read();
        let spoilt =
            status.ore().bit() || status.fe().bit() || status.nf().bit() || status.pe().bit();
        (status.rxne().bit() || spoilt).then(|| (uart.dr().read().bits() as u8 & data, spoilt))
    });
}
