.syntax unified
.section .text.quick_float, "ax", %progbits

.macro function name
    .global \name
    .type \name, %function
    .thumb_func
\name:
.endm

// Puts the leading 1 of a significand into bit 31, which \top has set.
.macro significand number, top
    lsls \number, #8
    orrs \number, \top
.endm

// r0 has a significand at bit 31, and r2 the sign and one less than the exponent. This rounds half
// up, and goes on to \exit unless the bits in r0 were a tie.
.macro round exit
    lsls r2, #23
    lsls r1, r0, #24
    lsrs r0, #8
    adcs r0, r2
    lsls r1, #1
    bne \exit
    bcc \exit
.endm

// Both significands at bit 30, and that of r1 shifted down by r3 more.
.macro align
    movs r4, #1
    lsls r4, #31
    significand r0, r4
    significand r1, r4
    lsrs r0, #1
    lsrs r1, #1
    lsrs r1, r3
.endm

function __aeabi_fsub
    movs r2, #1
    lsls r2, #31
    eors r1, r2
function __aeabi_fadd
    push {r0, r1, r4, lr}
    lsls r2, r0, #1
    lsls r3, r1, #1
    cmp r2, r3
    bhs .Lordered
    movs r4, r0
    movs r0, r1
    movs r1, r4
    movs r3, r2
    lsls r2, r0, #1
.Lordered:                  // r0 is the larger
    lsrs r3, #24
    beq .Ltiny
    lsrs r2, #24
    subs r3, r2, r3
    cmp r3, #25
    bhi .Ladded
    subs r2, #32            // so far from both ends, the sum stays normal
    cmp r2, #221
    bhi .Lrare_sum
    lsrs r2, r0, #23
    movs r4, r0
    eors r4, r1
    bmi .Lcancel
    align
    adds r0, r1
    bmi .Lround_sum
.Lnormalise:
    subs r2, #1
    lsls r0, #1
    bpl .Lnormalise
.Lround_sum:
    round .Ladded
    cmp r3, #7              // beyond seven places, bits were lost that may break the tie
    bhi .Lrare_sum
    lsrs r0, #1
    lsls r0, #1
.Ladded:
    add sp, #8
    pop {r4, pc}
.Lcancel:
    align
    subs r0, r1
    bne .Lnormalise
    b .Ladded
.Ltiny:                     // only 0, beside something else, is quick
    lsls r1, #1
    bne .Lrare_sum
    cmp r2, #0
    bne .Ladded
.Lrare_sum:
    pop {r0, r1}
    bl __addsf3
    pop {r4, pc}

function __aeabi_fmul
    push {r4, r5, r6, lr}
    lsrs r2, r0, #23
    lsrs r3, r1, #23
    uxtb r4, r2
    subs r4, #1
    cmp r4, #253
    bhi .Lrare_product
    uxtb r5, r3
    subs r5, #1
    cmp r5, #253
    bhi .Lrare_product
    adds r4, r5
    subs r4, #126
    cmp r4, #252
    bhi .Lrare_product
    adds r2, r3             // the signs add up to their difference, and the carry is shifted out later
    subs r2, #127
    uxtb r4, r0             // each significand as 16 high bits and 8 low ones
    uxtb r5, r1
    movs r3, #1
    lsls r3, #31
    significand r0, r3
    significand r1, r3
    lsrs r0, #16
    lsrs r1, #16
    movs r3, r4
    muls r3, r5, r3
    muls r4, r1, r4
    muls r5, r0, r5
    muls r0, r1, r0
    adds r4, r5
    lsrs r5, r3, #8
    adds r4, r5
    lsrs r5, r4, #8
    adds r0, r5             // the highest 32 bits of 48; the lowest bytes of r4 and r3 are the rest
    bmi .Lround_product
    subs r2, #1
    lsls r0, #1
.Lround_product:
    round .Lmultiplied
    orrs r3, r4
    lsls r3, #24
    bne .Lmultiplied
    lsrs r0, #1
    lsls r0, #1
.Lmultiplied:
    pop {r4, r5, r6, pc}
.Lrare_product:
    bl __mulsf3
    pop {r4, r5, r6, pc}

function __aeabi_fcmpgt
    movs r2, r0
    movs r0, r1
    movs r1, r2
function __aeabi_fcmplt
    movs r2, r0
    orrs r2, r1
    bpl .Lboth_positive
    lsls r2, #1
    beq .Lfalse             // two zeros
    cmp r0, r1              // with a sign, the order of the bits is the reverse
    bls .Lfalse
    b .Lunless_nan
.Lboth_positive:
    cmp r0, r1
    bhs .Lfalse
.Lunless_nan:
    movs r2, #255
    lsls r2, #24
    lsls r0, #1
    lsls r1, #1
    cmp r0, r2
    bhi .Lfalse
    cmp r1, r2
    bhi .Lfalse
    movs r0, #1
    bx lr
.Lfalse:
    movs r0, #0
    bx lr
