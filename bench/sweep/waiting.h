// Tells a solver whose step returns before its work is done, and so would get too short a time.
#pragma once

#include "bench/worker/worker.h"

typedef struct {
    int steps;
    int outran_device; // the device's own times exceed the step's
    int slow_reads;    // reading the particles took longer than the step
} wait_signs;

void add_wait_signs(wait_signs *signs, const sample *step, double read_ms);

// Sets `why` if the solver does not wait, and to NULL if it does. Slow reads are put to a test,
// which reloads the worker. False if the worker failed.
bool judge_waiting(const wait_signs *signs, worker *w, const fluid_state *state, const char **why);
