#include "reports/columns.h"

#include <math.h>

#include "common/memory.h"

#define RESULT(member) offsetof(result_case, member)
static const column result_columns[] = {
    {"solver", CELL_NAME, RESULT(key.solver), true},
    {"scene", CELL_NAME, RESULT(scene), false},
    {"particles", CELL_SIZE, RESULT(key.particles), true},
    {"threads", CELL_INT, RESULT(key.threads), true},
    {"device", CELL_NAME, RESULT(device), false},
    {"status", CELL_STATUS, RESULT(status), true},
    {"samples", CELL_SIZE, RESULT(samples_taken), false},
    {"frame_ms", CELL_TIME, RESULT(frame_ms.value), true},
    {"frame_ms_low", CELL_TIME, RESULT(frame_ms.low), false},
    {"frame_ms_high", CELL_TIME, RESULT(frame_ms.high), false},
    {"fps", CELL_RATE, RESULT(frame_ms.value), false},
    {"speedup", CELL_TIME, RESULT(speedup.value), false},
    {"speedup_low", CELL_TIME, RESULT(speedup.low), false},
    {"speedup_high", CELL_TIME, RESULT(speedup.high), false},
    {"predict_ms", CELL_TIME, RESULT(phase_ms[0]), false},
    {"sort_ms", CELL_TIME, RESULT(phase_ms[1]), false},
    {"neighbours_ms", CELL_TIME, RESULT(phase_ms[2]), false},
    {"lambda_ms", CELL_TIME, RESULT(phase_ms[3]), false},
    {"delta_ms", CELL_TIME, RESULT(phase_ms[4]), false},
    {"velocity_ms", CELL_TIME, RESULT(phase_ms[5]), false},
    {"transfer_ms", CELL_TIME, RESULT(phase_ms[6]), false},
    {"setup_ms", CELL_TIME, RESULT(setup_ms), false},
    {"neighbours_mean", CELL_FIGURE, RESULT(neighbours_mean), false},
    {"peak_mb", CELL_FIGURE, RESULT(peak_mb), false},
    {"error_rms", CELL_FIGURE, RESULT(error_rms), false},
    {"block_size", CELL_OPTIONAL_INT, RESULT(key.block_size), false},
    {"device_kind", CELL_NAME, RESULT(device_kind), false},
    {"isa", CELL_NAME, RESULT(isa), false},
    {"machine", CELL_NAME, RESULT(machine), false},
    {"other_ms", CELL_TIME, RESULT(phase_ms[PHASE_OTHER]), false},
    {"error_max", CELL_FIGURE, RESULT(error_max), false},
    {"note", CELL_NOTE, RESULT(note), false},
};

#define SAMPLE(member) offsetof(sample_row, member)
static const column sample_columns[] = {
    {"solver", CELL_NAME, SAMPLE(key.solver), true},
    {"particles", CELL_SIZE, SAMPLE(key.particles), true},
    {"threads", CELL_INT, SAMPLE(key.threads), true},
    {"block_size", CELL_OPTIONAL_INT, SAMPLE(key.block_size), false},
    {"round", CELL_INT, SAMPLE(taken.round), false},
    {"steps", CELL_INT, SAMPLE(taken.steps), false},
    {"frame_ms", CELL_FIGURE, SAMPLE(taken.frame_ms), true},
    {"cpu_ms", CELL_FIGURE, SAMPLE(taken.cpu_ms), false},
    {"predict_ms", CELL_FIGURE, SAMPLE(taken.phase_ms[0]), false},
    {"sort_ms", CELL_FIGURE, SAMPLE(taken.phase_ms[1]), false},
    {"neighbours_ms", CELL_FIGURE, SAMPLE(taken.phase_ms[2]), false},
    {"lambda_ms", CELL_FIGURE, SAMPLE(taken.phase_ms[3]), false},
    {"delta_ms", CELL_FIGURE, SAMPLE(taken.phase_ms[4]), false},
    {"velocity_ms", CELL_FIGURE, SAMPLE(taken.phase_ms[5]), false},
    {"transfer_ms", CELL_FIGURE, SAMPLE(taken.phase_ms[6]), false},
    {"other_ms", CELL_FIGURE, SAMPLE(taken.phase_ms[PHASE_OTHER]), false},
    {"clock_mhz", CELL_FIGURE, SAMPLE(taken.clock_mhz), false},
    {"throttled", CELL_FLAG, SAMPLE(taken.throttled), false},
};

const table_layout results_layout = {RESULTS_NAME, result_columns, COUNT_OF(result_columns)};
const table_layout samples_layout = {SAMPLES_NAME, sample_columns, COUNT_OF(sample_columns)};

void write_csv_figure(FILE *stream, double value) {
    if (isfinite(value))
        fprintf(stream, "%.*g", STORED_DIGITS, value);
}
