// Linked with --wrap=main, this prints how many bytes of stack the program has used at most.

#include <stdint.h>
#include <stdio.h>

enum { WORDS = 16384, PAINT = 0x5AC3E17B };

int __real_main(void);

int __wrap_main(void) {
    volatile uint32_t *top;
    __asm volatile("mov %0, sp" : "=r"(top));
    int depth;
    for (depth = 1; depth <= WORDS; depth++) {
        top[-depth] = PAINT;
    }
    const int status = __real_main();
    for (depth = WORDS; depth > 0 && top[-depth] == PAINT; depth--) {
    }
    printf("stack: %d\n", 4 * depth);
    return status;
}
