// What a careless caller does, and a restored study beside the one that was saved.
// With a file's name, it restores that file; with `write` after it, it writes it.

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "paretino.h"

#define OK(call) assert((call) == PARETINO_OK)

static const paretino_shape SHAPE = {
    .budget = 30, .setpoints = 3, .objectives = 2, .limits = 1, .levels = 5, .rule_bytes = 16, .long_names = 1};

// In exactly the memory that it is said to need.
static paretino_study *described(uint64_t seed) {
    size_t size;
    paretino_study *study;
    OK(paretino_memory_needed(&SHAPE, &size, NULL));
    OK(paretino_new(malloc(size), size, SHAPE.budget, seed, &study));
    OK(paretino_add_setpoint(study, "t", &(paretino_range){.min = 1, .max = 100, .log = 1}));
    OK(paretino_add_list(study, "the speed of the second stirrer", (double[]){1, 2, 5}, 3));
    OK(paretino_add_categories(study, "solvent", (const char *[]){"水", "ether"}, 2));
    OK(paretino_add_objective(study, "cost", PARETINO_MIN));
    OK(paretino_add_target(study, "size", 20));
    OK(paretino_add_limit(study, "heat", -INFINITY, 300));
    OK(paretino_add_rule(study, "t * t <= 6400"));
    OK(paretino_set_options(study, PARETINO_AUTO, 5, false));
    return study;
}

// Every kind of probe: late, failed, partial, moved, retracted and pending.
static void step(paretino_study *study, double x[3]) {
    uint32_t id;
    OK(paretino_ask(study, &id, x, 3));
    const double values[] = {x[1] + x[2] - x[0] / 50, x[0] / x[1], x[0] * x[1]};
    switch (id) {
    case 2: case 15: break;
    case 3: OK(paretino_fail(study, id)); break;
    case 4: OK(paretino_tell(study, id, (double[]){1, NAN, 2}, 3)); break;
    case 6: OK(paretino_tell_some(study, id, values, 3, 5, (double[]){42, x[1], x[2]}, 3)); break;
    case 9: OK(paretino_tell(study, 2, values, 3)); OK(paretino_retract(study, 1)); // fall through
    default: OK(paretino_tell(study, id, values, 3));
    }
}

static void reenter(void *study) { assert(paretino_fail(study, 1) == PARETINO_CONFLICT); }
static void count(void *calls) { ++*(int *)calls; }

static void pointers(void) {
    static uint64_t memory[4096], copy[4096];
    paretino_study *study, *other;
    uint32_t id;
    double x[4];
    assert(paretino_new(NULL, 4096, 9, 0, &study) == PARETINO_BAD_POINTER && !study);
    assert(paretino_new((char *)memory + 4, 4096, 9, 0, &study) == PARETINO_BAD_POINTER);
    assert(paretino_new(memory, 4096, 9, 0, NULL) == PARETINO_BAD_POINTER);
    assert(paretino_new(memory, 8, 9, 0, &study) == PARETINO_TOO_SMALL);
    assert(paretino_new(memory, 4096, 0, 0, &study) == PARETINO_INVALID);
    assert(paretino_memory_needed(NULL, NULL, NULL) == PARETINO_BAD_POINTER);
    OK(paretino_new(memory, sizeof memory, 9, 0, &other));
    memcpy(copy, memory, sizeof memory);
    paretino_study *const strangers[] = {NULL, (void *)copy, (void *)((char *)other + 1)};
    for (int at = 0; at < 3; at++) {
        assert(paretino_fail(strangers[at], 1) == PARETINO_BAD_POINTER);
        assert(strstr(paretino_message(strangers[at]), "does not lead to a study"));
    }
    assert(paretino_add_objective(other, NULL, PARETINO_MAX) == PARETINO_BAD_POINTER);
    assert(paretino_add_list(other, "x", x, SIZE_MAX) == PARETINO_BAD_POINTER);
    assert(paretino_add_categories(other, "x", (const char *[]){"a", NULL}, 2) == PARETINO_BAD_POINTER);
    assert(paretino_add_list(other, "\xff", (double[]){1}, 1) == PARETINO_INVALID);
    assert(paretino_set_options(other, -1, 5, false) == PARETINO_INVALID);

    study = described(1);
    assert(paretino_ask(study, &id, (double *)((char *)x + 1), 3) == PARETINO_BAD_POINTER);
    assert(paretino_ask(study, NULL, x, 3) == PARETINO_BAD_POINTER);
    assert(paretino_ask(study, &id, x, 2) == PARETINO_INVALID);
    assert(!strcmp(paretino_message(study), "expected 3 values"));
    assert(paretino_permit(study, (double[]){90, 1, 0}, NULL, 3) == PARETINO_FORBIDDEN);
    OK(paretino_probe_count(study, &id));
    assert(id == 0 && !*paretino_message(study));

    int calls = 0;
    OK(paretino_set_tick(study, count, &calls));
    for (int at = 0; at < 12; at++) step(study, x);
    assert(calls > 0);
    OK(paretino_set_tick(study, reenter, study));
    double means[3], deviations[3];
    OK(paretino_predict(study, x, 3, means, deviations, 3));
    assert(fabs(means[2] - x[0] * x[1]) <= 3 * deviations[2] + 1);
}

int main(int words, char **word) {
    pointers();

    static uint8_t saved[4096], again[4096];
    paretino_study *first = described(1), *second = described(1);
    double x[3], y[3], values[3];
    size_t length, other_length;
    for (int at = 0; at < 16; at++) step(first, x);
    assert(paretino_save(first, saved, 10, &length) == PARETINO_TOO_SMALL && !saved[0]);
    OK(paretino_save(first, saved, length, &length));
    for (size_t at = 0; at < length; at++) {
        assert(paretino_restore(second, saved, at) == PARETINO_DAMAGED);
        saved[at] ^= 0x10;
        assert(paretino_restore(second, saved, sizeof saved) == PARETINO_DAMAGED);
        saved[at] ^= 0x10;
    }
    assert(paretino_restore(described(2), saved, length) == PARETINO_CONFLICT);
    assert(paretino_restore(first, saved, length) == PARETINO_CONFLICT);
    OK(paretino_restore(second, saved, length));
    OK(paretino_save(second, again, sizeof again, &other_length));
    assert(length == other_length && !memcmp(saved, again, length));
    for (int at = 16; at < 30; at++) {
        step(first, x);
        step(second, y);
        assert(!memcmp(x, y, sizeof x));
    }

    assert(words > 1);
    FILE *file = fopen(word[1], words > 2 ? "wb" : "rb");
    length = words > 2 ? fwrite(saved, 1, length, file) : fread(saved, 1, sizeof saved, file);
    paretino_study *old = described(1);
    OK(paretino_restore(old, saved, length));
    const int32_t states[] = {PARETINO_RETRACTED, PARETINO_MEASURED, PARETINO_FAILED, PARETINO_FAILED,
                              PARETINO_MEASURED, PARETINO_MEASURED};
    for (uint32_t id = 1; id <= 6; id++) {
        int32_t state;
        OK(paretino_probe(old, id, &state, x, 3, values, 3));
        assert(state == states[id - 1]);
    }
    assert(x[0] == 42 && isnan(values[1]));
    step(old, x);
    return fclose(file);
}
