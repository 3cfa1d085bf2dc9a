// Seeded noise, and runs that were never measured.
#pragma once

#include <stdint.h>

#include "reports/run.h"

// Each has its median at 0. Student's t with 2 degrees has no variance.
double normal_noise(uint64_t *seed);
double heavy_noise(uint64_t *seed);

// A quarter of it in `sort`, half in `lambda`, the rest in `other`.
sample sample_of(int round, double frame_ms);

// With the baseline "base", on the host "node".
result_run made_up_run(void);
// An ok case without samples.
result_case made_up_case(const char *solver, size_t particles, int threads);
// An ok case at 2k particles whose 9 samples lie within 0.4% of `frame_ms`.
result_case *add_timed(result_run *run, const char *solver, int threads, double frame_ms);
result_case *add_untimed(result_run *run, const char *solver, case_status status);
