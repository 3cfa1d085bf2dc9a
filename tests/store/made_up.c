#include "tests/store/made_up.h"

#include <math.h>

#include "common/random.h"
#include "common/text.h"
#include "reports/summary.h"

double normal_noise(uint64_t *seed) {
    const double radius = sqrt(-2 * log(1 - random_uniform(seed)));
    return radius * cos(2 * M_PI * random_uniform(seed));
}

double heavy_noise(uint64_t *seed) {
    const double share = 0.0001 + 0.9998 * random_uniform(seed);
    return (2 * share - 1) / sqrt(2 * share * (1 - share));
}

sample sample_of(int round, double frame_ms) {
    return (sample){.round = round,
                    .steps = 3,
                    .frame_ms = frame_ms,
                    .cpu_ms = 2 * frame_ms,
                    .phase_ms = {NAN, frame_ms / 4, 0, frame_ms / 2, NAN, NAN, NAN, frame_ms / 4},
                    .clock_mhz = NAN};
}

result_run made_up_run(void) {
    return (result_run){.record = json_pack("{s:i, s:{s:s, s:f}, s:{s:s}, s:{s:s, s:s, s:i}}",
                                            "format", 1, "parameters", "scene", "dam-break", "dt",
                                            1.0 / 120, "plan", "baseline", "base", "machine",
                                            "host", "node", "cpu", "Some CPU", "cores", 2),
                        .folder = text_format("made-up")};
}

result_case made_up_case(const char *solver, size_t particles, int threads) {
    case_key key = {.particles = particles, .threads = threads};
    TEXT_COPY(key.solver, solver);
    result_case result = case_empty(&key);
    TEXT_COPY(result.scene, "dam-break");
    TEXT_COPY(result.device, "cpu");
    TEXT_COPY(result.machine, "node");
    return result;
}

result_case *add_timed(result_run *run, const char *solver, int threads, double frame_ms) {
    result_case result = made_up_case(solver, 2000, threads);
    for (int round = 0; round < 9; round++) {
        const sample taken = sample_of(round, frame_ms * (1 + 0.001 * (round * 4 % 9 - 4)));
        case_add_sample(&result, &taken);
    }
    summarise_case(&result);
    return run_add_case(run, &result);
}

result_case *add_untimed(result_run *run, const char *solver, case_status status) {
    result_case result = made_up_case(solver, 2000, 1);
    result.status = status;
    return run_add_case(run, &result);
}
