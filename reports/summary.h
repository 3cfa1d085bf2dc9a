// The figures of results.csv, from the samples.
#pragma once

#include "reports/run.h"

// The fewest samples that give a median a 95% interval.
enum { LEAST_SAMPLES = 6 };

// Sets frame_ms, and phase times that add up to it.
void summarise_case(result_case *result);

// Puts the cases in the order of the plan and sets each one's speedup over the baseline.
void summarise_run(result_run *run);
