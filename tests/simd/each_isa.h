#pragma once

#include "common/memory.h"
#include "tests/support/solver_run.h"
#include "tests/support/test.h"

// Runs a check on the simd solver with every instruction set that this CPU has.
static inline void for_each_isa(void (*check)(const solver_choice *)) {
    static const char *const names[] = {"avx512", "avx2", "neon", "portable"};
    int checked = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        solver_choice choice = choose_solver("simd", 1);
        choice.options.isa = names[i];
        test_host host = test_host_create();
        if (choice.solver->probe(&choice.options, &host.host)) {
            check(&choice);
            checked++;
        }
    }
    assert_true(checked > 0);
}
