//! The C interface. `paretino.h` is generated from these files, and states the rules that make each call safe.

#![cfg_attr(target_os = "none", no_std)]
#![deny(missing_docs)]
#![allow(non_camel_case_types, reason = "the types have their names in C")]
#![allow(clippy::missing_safety_doc, reason = "the header's rules hold for all calls")]

mod describe;
mod handle;
mod pointers;
mod probes;
mod saved;
mod status;
mod storage;

pub use describe::*;
pub use handle::*;
pub use probes::*;
#[doc(hidden)]
pub use saved::restore;
pub use status::*;
pub use storage::*;

/// The core has no panic on any input. With no unwinding, one that came all the same must not return to C.
#[cfg(target_os = "none")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        // SAFETY: it only raises a fault, for the application's handler to make the rig safe.
        #[cfg(target_arch = "arm")]
        unsafe {
            core::arch::asm!("udf #0");
        }
    }
}
