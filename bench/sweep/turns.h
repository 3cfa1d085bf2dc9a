// Checks and times the cases of one size, taking turns so that drift hits all of them alike.
#pragma once

#include "bench/sweep/trial.h"

// Told whenever cases have finished. Returning false ends the measurement.
typedef struct {
    bool (*on_finished)(void *context, trial *trials, size_t count, problem *error);
    void *context;
} turn_observer;

// Leaves every trial finished, and the stage for the caller to free, also after a failure. The
// stage stays empty if no case can run. `observer` may be NULL.
bool measure_in_turns(const rig *bench, trial *trials, size_t count, stage *set,
                      const turn_observer *observer, problem *error);

// The check alone, one case after another.
bool check_in_turn(const rig *bench, trial *trials, size_t count, problem *error);

// Rough seconds for either, for the progress line.
double turns_work(const rig *bench, const trial *trials, size_t count, bool timed);
