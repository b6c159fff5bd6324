// Paretino: multi-objective Bayesian optimisation, in memory that the caller lends.
//
// Make a study with paretino_new, add its setpoints and then the rest, and ask and tell. example.c is a
// whole program.
//
// - A call gives PARETINO_OK or a negative status. A call that is refused changes nothing, and
//   paretino_message says why.
// - A pointer that is null or misaligned is refused, unless the call says that it may be null. It must
//   reach as far as its count says, text must end in a zero byte, and none may point into the lent memory.
// - Text is UTF-8, and is copied. Indices count from 0, and probes' ids from 1.
// - One study serves one thread at a time. There is no global state.

#ifndef PARETINO_H
#define PARETINO_H

// Generated from src/. To write it again: PARETINO_WRITE_HEADER=1 cargo test -p paretino-c

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// More is better.
#define PARETINO_MAX 0

// Less is better.
#define PARETINO_MIN 1

// The default method: the expected gain in hypervolume.
#define PARETINO_AUTO 0

// The same, and exact, for up to three objectives.
#define PARETINO_EHVI 1

// PHYSBO's hypervolume-based probability of improvement.
#define PARETINO_HVPI 2

// One model of the probes' ranks.
#define PARETINO_NDS 3

// One model of a weighted sum, with new weights for each probe.
#define PARETINO_PAREGO 4

// No model.
#define PARETINO_RANDOM 5

// The probe waits for its measurement.
#define PARETINO_PENDING 0

// It has at least one reading.
#define PARETINO_MEASURED 1

// It gave no result.
#define PARETINO_FAILED 2

// It is on record, but counts for nothing.
#define PARETINO_RETRACTED 3

// A study. It lies in the memory that it was lent, which must not move. There is nothing to free.
typedef struct paretino_study paretino_study;

// What a call gives: `PARETINO_OK`, or why it was refused. Later versions may add others.
typedef int32_t paretino_status;

// The range of a knob. With `step` and `points` both 0 it is continuous.
typedef struct {
  // The least value.
  double min;
  // The most.
  double max;
  // The spacing of its values, or 0.
  double step;
  // The largest change from one probe to the next, or 0 for any.
  double max_move;
  // The number of its values, or 0.
  uint32_t points;
  // 1 to search and model it by its logarithm.
  uint32_t log;
} paretino_range;

// The size of a study. Set to zero what it does not have.
typedef struct {
  // The most probes.
  uint32_t budget;
  // Up to 32.
  uint32_t setpoints;
  // Up to 8.
  uint32_t objectives;
  // Up to 8.
  uint32_t limits;
  // The linear ones.
  uint32_t constraints;
  // Listed values and categories, over all setpoints.
  uint32_t levels;
  // Rows of `paretino_add_candidate`.
  uint32_t candidates;
  // The bytes of all rules and the condition for stopping.
  uint32_t rule_bytes;
  // How many names and categories are longer than 16 bytes.
  uint32_t long_names;
  // 1 if the rig drifts.
  uint32_t drift;
} paretino_shape;

// A function that is called often during long work, as to feed a watchdog. It must not call this library.
typedef void (*paretino_tick)(void *context);

// It was done.
#define PARETINO_OK 0

// A pointer is null or misaligned, or does not lead to a study.
#define PARETINO_BAD_POINTER -1

// An argument breaks a rule.
#define PARETINO_INVALID -2

// The call does not go with the study as it stands.
#define PARETINO_CONFLICT -3

// The lent memory or the buffer is too small.
#define PARETINO_TOO_SMALL -4

// There is nothing more to ask: the budget is spent, no candidate is left, or the condition for stopping is met.
#define PARETINO_ENDED -5

// These setpoints must not go to a rig, or the constraints leave none that may.
#define PARETINO_FORBIDDEN -6

// The saved bytes are damaged, or of a later version.
#define PARETINO_DAMAGED -7

// The library has failed, and the study can no longer be used.
#define PARETINO_BROKEN -8

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Adds a knob with a range. All setpoints come before the rest, and a probe has them in this order.
paretino_status paretino_add_setpoint(paretino_study *study, const char *name, const paretino_range *range);

// Adds a knob that takes only these values.
paretino_status paretino_add_list(paretino_study *study,
                                  const char *name,
                                  const double *values,
                                  size_t count);

// Adds a knob with unordered choices. In a probe each is given by its index.
paretino_status paretino_add_categories(paretino_study *study,
                                        const char *name,
                                        const char *const *categories,
                                        size_t count);

// Adds an objective, whose `goal` is `PARETINO_MAX` or `PARETINO_MIN`.
paretino_status paretino_add_objective(paretino_study *study, const char *name, int32_t goal);

// Adds an objective that should come as near to `target` as it can.
paretino_status paretino_add_target(paretino_study *study, const char *name, double target);

// Gives an objective the worst value that is still of interest.
paretino_status paretino_set_reference(paretino_study *study, size_t objective, double reference);

// Adds a reading that should stay from `min` to `max`; either may be infinite. It is learnt, so some probes
// will break it. A probe's values are its objectives, then its limits.
paretino_status paretino_add_limit(paretino_study *study, const char *name, double min, double max);

// Suggests only setpoints whose sum, each times its coefficient, is from `min` to `max`; either may be infinite.
paretino_status paretino_add_constraint(paretino_study *study,
                                        const double *coefficients,
                                        size_t count,
                                        double min,
                                        double max);

// Suggests only setpoints that meet a condition, such as `power * time <= 600`. Rules come after constraints.
paretino_status paretino_add_rule(paretino_study *study, const char *condition);

// Ends the study at the first probe that meets a condition, such as `yield >= 90`.
paretino_status paretino_set_stop_when(paretino_study *study, const char *condition);

// Adds a row of setpoints to a table. With a table, only its rows are suggested.
paretino_status paretino_add_candidate(paretino_study *study, const double *setpoints, size_t count);

// Chooses the method, how many space-filling probes come first, and whether the rig changes with time. By
// default they are `PARETINO_AUTO`, 10 and false.
paretino_status paretino_set_options(paretino_study *study, int32_t method, uint32_t initial, bool drift);

// Gives the `least` bytes that hold such a study, and the `fastest`, beyond which more bring nothing. The
// probes are the same with any. Either may be null.
paretino_status paretino_memory_needed(const paretino_shape *shape, size_t *least, size_t *fastest);

// Makes an empty study in `size` bytes of `memory`, which must be aligned to 8, as an array of `uint64_t`
// is. It suggests `budget` probes, from 1 to 10,000. The same seed and measurements give the same probes on
// every machine. If it fails, `*study` is null.
paretino_status paretino_new(void *memory,
                             size_t size,
                             uint32_t budget,
                             uint64_t seed,
                             paretino_study **study);

// Why the study's last call was refused; empty if it was not. It is never null, and holds until the next call.
const char *paretino_message(const paretino_study *study);

// Has `tick` called with `context` during long work. Either may be null.
paretino_status paretino_set_tick(paretino_study *study, paretino_tick tick, void *context);

// Suggests the next probe: its `id`, and `count` setpoints. It is pending until it is told, failed or
// retracted. Several may be pending, and they are kept apart.
paretino_status paretino_ask(paretino_study *study, uint32_t *id, double *setpoints, size_t count);

// Whether the study as it is now allows these setpoints on a rig that stands at `from`, which may be null.
// Ask this before a restored probe goes to the rig.
paretino_status paretino_permit(paretino_study *study,
                                const double *setpoints,
                                const double *from,
                                size_t count);

// Gives a pending probe its objectives, then its limits. NaN or infinity makes it a failed one.
paretino_status paretino_tell(paretino_study *study, uint32_t id, const double *values, size_t count);

// The same, where only the values whose bits are set in `taken` were read, the first being bit 0. `reached`
// has the setpoints as they really came out, or is null.
paretino_status paretino_tell_some(paretino_study *study,
                                   uint32_t id,
                                   const double *values,
                                   size_t count,
                                   uint32_t taken,
                                   const double *reached,
                                   size_t reached_count);

// Notes that a pending probe gave no result. The search learns to stay away.
paretino_status paretino_fail(paretino_study *study, uint32_t id);

// Takes a probe out of the model and the front. It stays on record, and counts towards the budget.
paretino_status paretino_retract(paretino_study *study, uint32_t id);

// Adds a measurement that nobody asked for. `id` may be null.
paretino_status paretino_add_measurement(paretino_study *study,
                                         const double *setpoints,
                                         size_t setpoint_count,
                                         const double *values,
                                         size_t value_count,
                                         uint32_t *id);

// Gives the number of probes, which is also the last one's id.
paretino_status paretino_probe_count(paretino_study *study, uint32_t *count);

// Gives a probe's state, its setpoints as reached, and its values, with NaN where there is none. Each may be null.
paretino_status paretino_probe(paretino_study *study,
                               uint32_t id,
                               int32_t *state,
                               double *setpoints,
                               size_t setpoint_count,
                               double *values,
                               size_t value_count);

// Gives the `count` of probes that are inside the limits and that no other beats, and as many of their `ids` as
// there is `room` for; `ids` may be null. Noisy readings are judged by the model, so it takes as long as asking.
paretino_status paretino_front(paretino_study *study,
                               uint32_t *ids,
                               size_t room,
                               size_t *count);

// Gives the model's mean and standard deviation for each objective and limit at these setpoints.
paretino_status paretino_predict(paretino_study *study,
                                 const double *setpoints,
                                 size_t setpoint_count,
                                 double *means,
                                 double *deviations,
                                 size_t value_count);

// A status in a few words. It is never null.
const char *paretino_status_text(paretino_status status);

// Writes the study's probes, and all that its next suggestion depends on, into `room` bytes of `buffer`, and
// gives their `length`. With a null `buffer` it gives only that. The bytes have a checksum, and any later
// version on any machine restores them.
paretino_status paretino_save(paretino_study *study, void *buffer, size_t room, size_t *length);

// Gives saved probes to a study that has been described again and has none. It then goes on exactly as the
// saved one would have. The seed, names, categories and goals must be the same; the budget, bounds and rules
// may differ. More may follow the saved bytes, as in a page of flash. If the study refuses one of the probes,
// it is left blank.
paretino_status paretino_restore(paretino_study *study, const void *buffer, size_t length);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PARETINO_H */
