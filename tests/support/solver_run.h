// Runs a solver inside the test's own process.
#pragma once

#include "bench/fluid/agreement.h"

// A host that keeps what a solver tells it.
typedef struct {
    pbf_host host;
    char failure[1024];
    unsigned phases_marked; // a bit per phase
    struct {
        char key[32], text[256];
        double number;
    } facts[32];
    size_t fact_count;
} test_host;

test_host test_host_create(void);
// NaN and "" for a fact that was not reported.
double fact_number(const test_host *host, const char *key);
const char *fact_text(const test_host *host, const char *key);

typedef struct {
    const pbf_solver *solver;
    pbf_options options;
} solver_choice;

// A built-in solver with the default options.
solver_choice choose_solver(const char *name, int threads);

// Advances `state` in place and returns the host after `describe`. Any failure fails the test.
test_host advance_state(const solver_choice *choice, fluid_state *state, int steps);
