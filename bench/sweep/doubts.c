#include "bench/sweep/doubts.h"

#include <math.h>
#include <stdlib.h>

#include "bench/sweep/caveat.h"
#include "common/text.h"
#include "reports/summary.h"

// Device events take a few microseconds themselves, and their clock is another one.
static bool returned_early(const sample *taken) {
    double on_device = 0;
    for (int phase = 0; phase < PHASE_OTHER; phase++)
        on_device += fmax(taken->phase_ms[phase], 0);
    return on_device > 1.5 * taken->frame_ms + 0.05;
}

static bool was_throttled(const sample *taken) {
    return taken->throttled;
}

static bool was_held_up(const sample *taken) {
    return taken->waiting > 0.05;
}

static size_t count_samples(const result_case *result, bool (*test)(const sample *)) {
    size_t count = 0;
    for (size_t i = 0; i < result->sample_count; i++)
        count += test(&result->samples[i]);
    return count;
}

static void note_count(result_case *result, const char *doubt, size_t count) {
    char *text = text_format("%s in %zu of %zu samples", doubt, count, result->sample_count);
    TEXT_APPEND(result->note, "; ", text);
    free(text);
}

bool outran_its_device(const result_case *result) {
    return 2 * count_samples(result, returned_early) > result->sample_count;
}

void note_doubts(result_case *result, json_t *warnings) {
    const size_t throttled = count_samples(result, was_throttled);
    if (throttled) {
        note_count(result, "the device was throttled", throttled);
        caveat(warnings,
               "the device was throttled while %s ran, so those times may be too long: "
               "check its cooling and its power limit",
               result->key.solver);
    }
    // A few such samples leave the median alone.
    const size_t held_up = count_samples(result, was_held_up);
    if (3 * held_up > result->sample_count && !*result->device_kind) {
        note_count(result, "it waited for a CPU", held_up);
        caveat(warnings,
               "some cases waited for a CPU, as their notes say. That stretches long frames more "
               "than short ones, and so distorts speedups: repeat the run on idle CPUs");
    }
    if (result->sample_count < LEAST_SAMPLES)
        TEXT_APPEND(result->note, "; ", "too few samples for an interval");
}
