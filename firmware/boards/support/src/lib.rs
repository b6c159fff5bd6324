//! What every Cortex-M board needs, whatever its peripherals.

#![no_std]

mod bench;
mod clock;
mod fault;
#[cfg(not(target_abi = "eabihf"))]
mod float;
mod inbox;
mod memory;

pub use bench::{enforce_safe_levels, remember_safe_levels, take_room};
pub use clock::Clock;
pub use inbox::Inbox;
pub use memory::{free_memory, move_to_stack, read_flash, stack_usage, usage_within};

/// Serves the port for ever, asleep whenever there is nothing to do.
pub fn serve<const N: usize>(inbox: &Inbox<N>, mut poll: impl FnMut() -> bool) -> ! {
    loop {
        if !poll() {
            // With interrupts masked, a byte that comes after the check still ends the sleep.
            cortex_m::interrupt::free(|_| {
                if inbox.is_empty() {
                    cortex_m::asm::wfi();
                }
            });
        }
    }
}
