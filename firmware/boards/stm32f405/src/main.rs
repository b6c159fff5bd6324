//! Paretino on an STM32F405: a Cortex-M4F at 168 MHz with 128 KiB of RAM.

#![no_std]
#![no_main]

mod bench_uart;
mod flash;
mod gpio;
mod pins;
mod pwm;
mod rig;
mod timer;
mod uart;

use core::ops::Range;

use cortex_m::peripheral::SCB;
use defmt_rtt as _;
use paretino_firmware::onboard::OwnBench;
use paretino_firmware::rig::{Plant, Rig};
use paretino_firmware::{Board, Flash, Identity, Instrument};
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::{pac, rcc, watchdog::IndependentWatchdog};

const LINE_LENGTH: usize = 1280;
/// Erasing a sector stalls the core for up to 4 s, and the watchdog's clock may run half as fast again.
const WATCHDOG_MILLISECONDS: u32 = 8000;
const UNIQUE_ID: usize = 0x1fff_7a10;
/// The 64 KiB that are coupled to the core hold the bench, so that it takes nothing from a study.
const COUPLED_RAM: usize = 0x1000_0000;
const COUPLED_WORDS: usize = 8192;
/// Watching a trip from within a suggestion takes more than the 8 KiB stack, so another comes first there.
const STACK_WORDS: usize = 2048;
/// QEMU's versions differ in where that RAM is, so at each reset its address is put in the last word of
/// the other RAM. It is one of these, or else there is no bench.
const EMULATOR_S_WORD: usize = 0x2001_fffc;
const EMULATED_PLACES: [usize; 2] = [COUPLED_RAM, 0x2002_0000];

struct Stm32<'a> {
    serial: u64,
    uart: uart::Uart,
    timer: timer::Timer,
    flash: flash::JournalSectors,
    watchdog: IndependentWatchdog,
    rig: &'a mut dyn Rig,
    /// The addresses of the stack, if it has been moved.
    stack: Option<Range<usize>>,
}

impl Board for Stm32<'_> {
    fn identity(&self) -> Identity {
        Identity::new("stm32f405", self.serial, timer::HERTZ)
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
        self.watchdog.feed();
    }

    fn stack(&self) -> Option<(u32, u32)> {
        Some(
            self.stack.clone().map_or_else(board_support::stack_usage, board_support::usage_within),
        )
    }

    fn flash(&mut self) -> Option<&mut dyn Flash> {
        Some(&mut self.flash)
    }

    fn rig(&mut self) -> Option<&mut dyn Rig> {
        Some(self.rig)
    }

    fn pause(&mut self) {
        cortex_m::asm::wfi();
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (Some(chip), Some(core)) = (pac::Peripherals::take(), cortex_m::Peripherals::take()) else {
        board_fault()
    };
    // A chip always runs on some clock. QEMU has no clock controller, and its PLL would never lock.
    let emulated = chip.RCC.cr().read().bits() == 0;
    let mut watchdog = IndependentWatchdog::new(chip.IWDG);
    watchdog.start(WATCHDOG_MILLISECONDS.millis());
    let mut rcc = chip.RCC.constrain();
    if !emulated {
        // From the internal oscillator, since boards differ in their crystals.
        rcc =
            rcc.freeze(rcc::Config::hsi().sysclk(timer::HERTZ.Hz()).pclk1((timer::HERTZ / 4).Hz()));
    }
    let plant = Plant::new();
    let (mut simulated, mut wired);
    let rig: &mut dyn Rig = if emulated {
        simulated = plant.rig();
        &mut simulated
    } else {
        wired = rig::wire();
        &mut wired
    };
    let Some(uart) = uart::Uart::new(chip.USART1, chip.GPIOA, &mut rcc) else { board_fault() };
    let mut board = Stm32 {
        serial: if emulated { 0 } else { serial_number() },
        uart,
        timer: timer::Timer::new(core.SYST),
        flash: flash::JournalSectors(chip.FLASH),
        watchdog,
        rig,
        stack: None,
    };
    defmt::info!("booted, emulated: {}", emulated);
    // SAFETY: `main` runs once.
    let (coupled, memory) = unsafe { (coupled_memory(emulated), board_support::free_memory()) };
    let mut instrument = Instrument::new(memory, LINE_LENGTH);
    let Some((stack, rest)) = coupled.map(|coupled| coupled.split_at_mut(STACK_WORDS)) else {
        board_support::serve(&uart::INBOX, || instrument.poll(&mut board))
    };
    let Some((room, _)) = board_support::take_room(rest) else { board_fault() };
    let (mut bench, Range { start, end }) =
        (OwnBench::new(pins::Ports, room), stack.as_ptr_range());
    board.stack = Some(start.expose_provenance()..end.addr());
    board_support::move_to_stack(stack, &mut || {
        board_support::serve(&uart::INBOX, || instrument.poll_with(&mut board, &mut bench))
    })
}

/// # Safety
///
/// Call it once, before the free memory is taken.
unsafe fn coupled_memory(emulated: bool) -> Option<&'static mut [u64]> {
    // SAFETY: nothing uses the word yet, and the linker puts nothing in the coupled RAM.
    unsafe {
        let word = core::ptr::with_exposed_provenance::<usize>(EMULATOR_S_WORD).read_volatile();
        let address = if emulated { word } else { COUPLED_RAM };
        let start = core::ptr::with_exposed_provenance_mut::<u64>(address);
        EMULATED_PLACES.contains(&address).then(|| {
            start.write_bytes(0, COUPLED_WORDS);
            core::slice::from_raw_parts_mut(start, COUPLED_WORDS)
        })
    }
}

/// The chip's 96-bit id, folded into 64.
fn serial_number() -> u64 {
    // SAFETY: the id is readable at this address on every STM32F4.
    let [a, b, c] = unsafe { core::ptr::with_exposed_provenance::<[u32; 3]>(UNIQUE_ID).read() };
    u64::from(b ^ c) << 32 | u64::from(a)
}

#[unsafe(no_mangle)]
extern "C" fn board_fault() -> ! {
    cortex_m::interrupt::disable();
    if !board_support::enforce_safe_levels(&mut pins::Ports) {
        rig::force_safe();
    }
    SCB::sys_reset()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    board_fault()
}
