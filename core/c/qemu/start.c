// Starts a program on QEMU's mps2-an386, a Cortex-M4F. newlib's semihosting does the rest.

#include <stdint.h>
#include <unistd.h>

extern void _start(void);

static void reset(void) {
    // CPACR: full access to the FPU.
    *(volatile uint32_t *)0xE000ED88 |= 0xF << 20;
    __asm volatile("dsb\n isb");
    _start();
}

static void fault(void) { _exit(70); }

// The top of the stack, then reset, NMI and hard fault.
__attribute__((section(".vectors"), used)) void (*const vectors[])(void) = {
    (void (*)(void))0x20400000, reset, fault, fault};
