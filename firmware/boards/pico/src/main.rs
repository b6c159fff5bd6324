//! Paretino on a Raspberry Pi Pico: an RP2040, Cortex-M0+ at 125 MHz, 264 KiB of RAM and no FPU.

#![no_std]
#![no_main]

mod flash;
mod lamp;
mod pins;
mod timer;
mod uart;
mod usb;
mod watchdog;

use defmt_rtt as _;
use paretino_firmware::onboard::OwnBench;
use paretino_firmware::{Activity, Board, Flash, Identity, Instrument};
use rp2040_hal::clocks::init_clocks_and_plls;
use rp2040_hal::{Watchdog, pac};

const LINE_LENGTH: usize = 1280;
const CRYSTAL_HERTZ: u32 = 12_000_000;
/// Long enough for a reply to leave.
const FAREWELL_MICROSECONDS: u64 = 200_000;

/// The ROM checks and runs this first. It makes the flash fast.
#[unsafe(link_section = ".boot2")]
#[unsafe(no_mangle)]
static BOOT2: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

struct Pico {
    serial: u64,
    usb: usb::Port,
    flash: flash::JournalSectors,
    /// When it is to enter the boot loader.
    leaves_at: Option<u64>,
}

impl Board for Pico {
    fn identity(&self) -> Identity {
        Identity::new("pico", self.serial, timer::HERTZ)
    }

    fn read(&mut self) -> Option<u8> {
        usb::INBOX.pop()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.usb.write(bytes);
    }

    fn ticks(&mut self) -> u64 {
        timer::microseconds() * u64::from(timer::HERTZ / 1_000_000)
    }

    fn feed_watchdog(&mut self) {
        watchdog::feed();
        if self.leaves_at.is_some_and(|time| timer::microseconds() >= time) {
            rp2040_hal::rom_data::reset_to_usb_boot(0, 0);
        }
    }

    fn stack(&self) -> Option<(u32, u32)> {
        Some(board_support::stack_usage())
    }

    fn flash(&mut self) -> Option<&mut dyn Flash> {
        Some(&mut self.flash)
    }

    fn show(&mut self, activity: Activity) {
        lamp::show(activity);
    }

    fn pause(&mut self) {
        cortex_m::asm::wfi();
    }

    fn has_boot_loader(&self) -> bool {
        true
    }

    fn enter_boot_loader(&mut self) {
        self.leaves_at = Some(timer::microseconds() + FAREWELL_MICROSECONDS);
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (Some(mut chip), Some(core)) = (pac::Peripherals::take(), cortex_m::Peripherals::take())
    else {
        board_fault()
    };
    let was_reset_by_watchdog = chip.WATCHDOG.reason().read().timer().bit();
    let (resets, ticker) = (&mut chip.RESETS, &mut Watchdog::new(chip.WATCHDOG));
    let clocks = init_clocks_and_plls(
        CRYSTAL_HERTZ,
        chip.XOSC,
        chip.CLOCKS,
        chip.PLL_SYS,
        chip.PLL_USB,
        resets,
        ticker,
    );
    let Ok(clocks) = clocks else { board_fault() };
    watchdog::start();
    wake_peripherals(resets);
    let serial = flash::unique_id();
    let controller = rp2040_hal::usb::UsbBus::new(
        chip.USBCTRL_REGS,
        chip.USBCTRL_DPRAM,
        clocks.usb_clock,
        true,
        resets,
    );
    let Some(usb) = usb::Port::new(controller, serial) else { board_fault() };
    timer::start_ticking(core.SYST);
    defmt::info!("booted, by the watchdog: {}", was_reset_by_watchdog);
    // SAFETY: `main` runs once.
    let memory = unsafe { board_support::free_memory() };
    let Some((room, memory)) = board_support::take_room(memory) else { board_fault() };
    let mut bench = OwnBench::new(pins::Header, room);
    let mut instrument = Instrument::new(memory, LINE_LENGTH);
    let mut board = Pico { serial, usb, flash: flash::JournalSectors, leaves_at: None };
    board_support::serve(&usb::INBOX, || instrument.poll_with(&mut board, &mut bench))
}

/// Resets those that are used by their registers. A debugger's restart leaves them as they were.
fn wake_peripherals(resets: &pac::RESETS) {
    for is_held in [true, false] {
        resets.reset().modify(|_, w| {
            w.io_bank0().bit(is_held).pads_bank0().bit(is_held).pwm().bit(is_held);
            w.adc().bit(is_held).uart1().bit(is_held).timer().bit(is_held)
        });
    }
    let are_awake = |done: pac::resets::reset_done::R| {
        let pins = done.io_bank0().bit() && done.pads_bank0().bit() && done.pwm().bit();
        pins && done.adc().bit() && done.uart1().bit() && done.timer().bit()
    };
    while !are_awake(resets.reset_done().read()) {}
}

#[cortex_m_rt::exception]
fn SysTick() {
    usb::serve();
    lamp::blink();
}

#[unsafe(no_mangle)]
extern "C" fn board_fault() -> ! {
    cortex_m::interrupt::disable();
    board_support::enforce_safe_levels(&mut pins::Header);
    watchdog::reset()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    board_fault()
}
