//! Quick `f32` addition, multiplication and comparison for a Cortex-M0, where a suggestion is little else.
//!
//! They give IEEE 754's results, in about a third of the instructions of the compiler's own, to which they
//! leave every rare case. tests/m0_assembly.py holds them to the PC's bits.

core::arch::global_asm!(include_str!("float.s"), options(raw));
