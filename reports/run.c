#include "reports/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"

const char *const phase_names[PHASE_COUNT] = {"predict", "sort",     "neighbours", "lambda",
                                              "delta",   "velocity", "transfer",   "other"};

const char *const case_status_names[CASE_STATUS_COUNT] = {"ok",      "wrong",       "crashed",
                                                          "timeout", "over-budget", "unavailable"};

result_case case_empty(const case_key *key) {
    result_case result = {
        .key = *key,
        .frame_ms = {NAN, NAN, NAN},
        .speedup = {NAN, NAN, NAN},
        .setup_ms = NAN,
        .neighbours_mean = NAN,
        .peak_mb = NAN,
        .error_rms = NAN,
        .error_max = NAN,
    };
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        result.phase_ms[phase] = NAN;
    return result;
}

void case_add_sample(result_case *result, const sample *taken) {
    result->samples = reallocate(result->samples, result->sample_count + 1, sizeof(sample));
    result->samples[result->sample_count++] = *taken;
}

bool case_failed(case_status status) {
    return status == CASE_WRONG || status == CASE_CRASHED || status == CASE_TIMEOUT;
}

bool case_key_equal(const case_key *a, const case_key *b) {
    return a->particles == b->particles && a->threads == b->threads &&
           a->block_size == b->block_size && strcmp(a->solver, b->solver) == 0;
}

json_t *case_key_to_json(const case_key *key) {
    return json_pack("{s:o, s:I, s:i, s:i}", "solver", text_to_json(key->solver), "particles",
                     (json_int_t)key->particles, "threads", key->threads, "block_size",
                     key->block_size);
}

result_case *run_add_case(result_run *run, result_case *result) {
    run->cases = reallocate(run->cases, run->case_count + 1, sizeof(result_case));
    run->cases[run->case_count] = *result;
    result->samples = NULL;
    result->sample_count = 0;
    return &run->cases[run->case_count++];
}

result_case *run_find_case(const result_run *run, const case_key *key) {
    for (size_t i = 0; i < run->case_count; i++)
        if (case_key_equal(&run->cases[i].key, key))
            return &run->cases[i];
    return NULL;
}

void run_free(result_run *run) {
    for (size_t i = 0; i < run->case_count; i++)
        free(run->cases[i].samples);
    free(run->cases);
    free(run->folder);
    json_decref(run->record);
    *run = (result_run){0};
}
