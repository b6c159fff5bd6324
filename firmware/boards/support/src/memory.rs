//! The regions that a board's memory.x lays out.

use core::convert::Infallible;
use core::ops::Range;

use cortex_m_rt::STACK_PAINT_VALUE;

unsafe extern "C" {
    static _stack_end: u32;
    static _stack_start: u32;
    static _ram_limit: u32;
}

/// All the RAM that no static takes.
///
/// # Safety
///
/// Call it once.
pub unsafe fn free_memory() -> &'static mut [u64] {
    let start = cortex_m_rt::heap_start().map_addr(|address| address.next_multiple_of(8));
    let (start, end) = (start.cast::<u64>(), (&raw const _ram_limit).addr());
    let words = (end - start.addr()) / 8;
    // SAFETY: the linker puts nothing between the statics and the end of RAM.
    unsafe {
        start.write_bytes(0, words);
        core::slice::from_raw_parts_mut(start, words)
    }
}

/// The most bytes of stack used since reset, when it was painted, and its size.
pub fn stack_usage() -> (u32, u32) {
    usage_within((&raw const _stack_end).addr()..(&raw const _stack_start).addr())
}

/// The same of the painted stack at these addresses.
pub fn usage_within(Range { start: bottom, end: top }: Range<usize>) -> (u32, u32) {
    // SAFETY: each address is an aligned one in RAM, read below the frames in use.
    let untouched = |&address: &usize| unsafe {
        core::ptr::with_exposed_provenance::<u32>(address).read_volatile() == STACK_PAINT_VALUE
    };
    let free = 4 * (bottom..top).step_by(4).take_while(untouched).count();
    ((top - bottom - free) as u32, (top - bottom) as u32)
}

/// Paints `stack`, and does `work` on it for good. The frames of the old one stay as they are.
pub fn move_to_stack(stack: &'static mut [u64], mut work: &mut dyn FnMut() -> Infallible) -> ! {
    extern "C" fn enter(work: &mut &mut dyn FnMut() -> Infallible) -> ! {
        match work() {}
    }
    stack.fill(u64::from(STACK_PAINT_VALUE) * 0x1_0000_0001);
    let top = stack.as_mut_ptr_range().end;
    // SAFETY: the new stack is ours alone and aligned to 8 bytes, and nothing returns to the old one.
    unsafe {
        core::arch::asm!("mov sp, r1", "bl {}", sym enter, in("r0") &mut work, in("r1") top, options(noreturn))
    }
}

/// Copies from `offset` in a region of flash. The caller has checked that the bytes lie within it.
///
/// # Safety
///
/// `region` is mapped flash.
pub unsafe fn read_flash(region: Range<usize>, offset: u32, bytes: &mut [u8]) {
    for (byte, address) in bytes.iter_mut().zip(region.skip(offset as usize)) {
        // SAFETY: the address is in the region. Volatile, as the flash controller changes it.
        *byte = unsafe { core::ptr::with_exposed_provenance::<u8>(address).read_volatile() };
    }
}
