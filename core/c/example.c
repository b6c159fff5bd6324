// The study of host/examples/kita.toml, with a reset in the middle. It prints each probe, then the front.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "paretino.h"

enum { BUDGET = 50, SEED = 1 };

static uint64_t memory[2560];
static uint8_t flash[4096];
static paretino_study *study;

static void check(paretino_status status) {
    if (status != PARETINO_OK) {
        printf("%s: %s\n", paretino_status_text(status), paretino_message(study));
        exit(1);
    }
}

static void describe(void) {
    const paretino_shape shape = {.budget = BUDGET, .setpoints = 2, .objectives = 2, .constraints = 3};
    size_t needed;
    check(paretino_memory_needed(&shape, &needed, NULL));
    if (needed > sizeof memory) {
        printf("the study needs %lu bytes\n", (unsigned long)needed);
        exit(1);
    }
    check(paretino_new(memory, sizeof memory, BUDGET, SEED, &study));

    const paretino_range range = {.min = -7, .max = 4, .points = 101};
    check(paretino_add_setpoint(study, "x1", &range));
    check(paretino_add_setpoint(study, "x2", &range));
    check(paretino_add_objective(study, "f1", PARETINO_MAX));
    check(paretino_add_objective(study, "f2", PARETINO_MAX));
    check(paretino_set_reference(study, 0, -56));
    check(paretino_set_reference(study, 1, -9.5));
    check(paretino_add_constraint(study, (const double[]){1.0 / 6, 1}, 2, -INFINITY, 6.5));
    check(paretino_add_constraint(study, (const double[]){0.5, 1}, 2, -INFINITY, 7.5));
    check(paretino_add_constraint(study, (const double[]){5, 1}, 2, -INFINITY, 30));
}

// This is where a rig would be set and read.
static void measure(const double x[2], double values[2]) {
    values[0] = x[1] - x[0] * x[0];
    values[1] = x[0] / 2 + x[1] + 1;
}

int main(void) {
    describe();
    uint32_t id;
    double x[2], values[2];
    paretino_status status;
    while ((status = paretino_ask(study, &id, x, 2)) != PARETINO_ENDED) {
        check(status);
        measure(x, values);
        check(paretino_tell(study, id, values, 2));
        printf("%lu %.17g %.17g %.17g %.17g\n", (unsigned long)id, x[0], x[1], values[0], values[1]);

        size_t length;
        check(paretino_save(study, flash, sizeof flash, &length));
        if (id == BUDGET / 2) {
            // What a start after a power cut does.
            describe();
            check(paretino_restore(study, flash, sizeof flash));
        }
    }

    uint32_t front[BUDGET];
    size_t count;
    check(paretino_front(study, front, BUDGET, &count));
    printf("front:");
    for (size_t at = 0; at < count; at++) {
        printf(" %lu", (unsigned long)front[at]);
    }
    printf("\n");
    return 0;
}
