//! A hard fault, as a stack overflow causes, ends in the board's `board_fault`.
//!
//! The stack lies at the bottom of RAM, so an overflow leaves memory instead of overwriting the
//! study. The handler must then get a stack again before it runs any Rust.

core::arch::global_asm!(
    ".section .HardFault.user, \"ax\"",
    ".global HardFault",
    ".type HardFault, %function",
    ".thumb_func",
    "HardFault:",
    "ldr r0, =_stack_start",
    "mov sp, r0",
    "bl board_fault",
    ".ltorg",
);
