// The state on which every case of one size is checked and timed.
#pragma once

#include "bench/fluid/agreement.h"
#include "bench/sweep/rig.h"

enum { LONGEST_DEFAULT_WINDOW = 8 };

typedef struct {
    fluid_state state;
    exact_particle *expected; // one step later
    int window;               // timed steps in a sample

    // The last other state that was checked. Solvers with the same bits share it.
    fluid_state later;
    exact_particle *later_expected;
} stage;

// The timed steps in a sample of `count` particles, for every solver and machine.
int stage_window(const rig *bench, size_t count);
// The same without --window.
int default_window(size_t count);

// Runs the workload past its lattice, on a deterministic solver whose last step is checked.
// Call stage_free after a failure too.
bool stage_prepare(stage *set, const rig *bench, size_t count, problem *error);
void stage_free(stage *set);

// The reference's step from any state of this size. The stage keeps it until the next call.
const exact_particle *stage_expect(stage *set, const fluid_state *before);

// Rough seconds for stage_prepare, for the progress line.
double stage_work(const rig *bench, size_t count);
