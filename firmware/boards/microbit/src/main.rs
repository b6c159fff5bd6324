//! Paretino on a BBC micro:bit v1: an nRF51822, Cortex-M0 at 16 MHz, 16 KiB of RAM and no FPU.

#![no_std]
#![no_main]

mod flash;
mod timer;
mod uart;

use cortex_m::peripheral::SCB;
use nrf51_pac::{CLOCK, Peripherals, WDT};
use paretino_firmware::{Board, Flash, Identity, Instrument};

core::arch::global_asm!(include_str!("memmove.s"), options(raw));

const LINE_LENGTH: usize = 240;
const WATCHDOG_SECONDS: u32 = 8;

struct Microbit {
    serial: u64,
    uart: uart::Uart,
    timer: timer::Timer,
    flash: flash::JournalPages,
    watchdog: WDT,
}

impl Board for Microbit {
    fn identity(&self) -> Identity {
        Identity::new("microbit", self.serial, timer::HERTZ)
    }

    fn read(&mut self) -> Option<u8> {
        self.uart.read()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.uart.write(bytes);
    }

    fn ticks(&mut self) -> u64 {
        self.timer.now()
    }

    fn feed_watchdog(&mut self) {
        self.watchdog.rr[0].write(|w| w.rr().reload());
    }

    fn stack(&self) -> Option<(u32, u32)> {
        Some(board_support::stack_usage())
    }

    fn flash(&mut self) -> Option<&mut dyn Flash> {
        Some(&mut self.flash)
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let Some(chip) = Peripherals::take() else { board_fault() };
    start_crystal(&chip.CLOCK);
    start_watchdog(&chip.WDT);
    let id = |half: usize| u64::from(chip.FICR.deviceid[half].read().bits());
    let mut board = Microbit {
        serial: id(1) << 32 | id(0),
        uart: uart::Uart::new(chip.UART0, &chip.GPIO),
        timer: timer::Timer::new(chip.TIMER0),
        flash: flash::JournalPages(chip.NVMC),
        watchdog: chip.WDT,
    };
    // SAFETY: `main` runs once.
    let memory = unsafe { board_support::free_memory() };
    let mut instrument = Instrument::new(memory, LINE_LENGTH);
    board_support::serve(&uart::INBOX, || instrument.poll(&mut board))
}

/// The RC oscillator is too loose for a UART. The chip changes over once the crystal is steady.
fn start_crystal(clock: &CLOCK) {
    // SAFETY: 1 triggers a task.
    clock.tasks_hfclkstart.write(|w| unsafe { w.bits(1) });
}

fn start_watchdog(watchdog: &WDT) {
    // SAFETY: any count of the 32,768 Hz clock above 15 is valid, and 1 triggers a task.
    watchdog.crv.write(|w| unsafe { w.bits(WATCHDOG_SECONDS * 32_768) });
    watchdog.tasks_start.write(|w| unsafe { w.bits(1) });
}

/// There are no outputs to make safe, and the journal holds the study.
#[unsafe(no_mangle)]
extern "C" fn board_fault() -> ! {
    SCB::sys_reset()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    board_fault()
}
