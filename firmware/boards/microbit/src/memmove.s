// Moves or copies r2 bytes from r1 to r0. The compiler's own take 2 KB of flash for a speed
// that nothing here needs. tests/m0_assembly.py tries every overlap.
.syntax unified
.section .text.small_memmove, "ax", %progbits

.macro entries names:vararg
.irp name, \names
    .global \name
    .type \name, %function
    .thumb_func
\name:
.endr
.endm

    // Aligned and apart: whole words first.
5:  ldm r1!, {r3}
    stm r0!, {r3}
entries __aeabi_memcpy4, __aeabi_memcpy8
    subs r2, #4
    bcs 5b
    adds r2, #4
entries __aeabi_memcpy, __aeabi_memmove, __aeabi_memmove4, __aeabi_memmove8
    cmp r0, r1
    bhi 3f
    // Down in memory, from the first byte: r2 counts up to 0.
    adds r0, r2
    adds r1, r2
    rsbs r2, r2, #0
    beq 4f
1:  ldrb r3, [r1, r2]
    strb r3, [r0, r2]
    adds r2, #1
    bne 1b
    bx lr
    // Up, from the last.
2:  ldrb r3, [r1, r2]
    strb r3, [r0, r2]
3:  subs r2, #1
    bcs 2b
4:  bx lr
