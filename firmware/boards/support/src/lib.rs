//! What every Cortex-M board needs, whatever its peripherals.

#![no_std]

mod clock;
mod fault;
mod inbox;
mod memory;

pub use clock::Clock;
pub use inbox::Inbox;
pub use memory::{free_memory, read_flash, stack_usage};

use paretino_firmware::{Board, Instrument};

/// Serves the port for ever, asleep whenever there is nothing to do.
pub fn serve<const N: usize>(
    memory: &mut [u64],
    line_length: usize,
    board: &mut dyn Board,
    inbox: &Inbox<N>,
) -> ! {
    let mut instrument = Instrument::new(memory, line_length);
    loop {
        if !instrument.poll(board) {
            // With interrupts masked, a byte that comes after the check still ends the sleep.
            cortex_m::interrupt::free(|_| {
                if inbox.is_empty() {
                    cortex_m::asm::wfi();
                }
            });
        }
    }
}
