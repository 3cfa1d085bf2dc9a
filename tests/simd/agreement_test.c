// The simd solver against the reference, with every instruction set that this CPU has.
#include "common/memory.h"
#include "tests/support/states.h"
#include "tests/support/test.h"

static void for_each_isa(void (*check)(const solver_choice *)) {
    static const char *const names[] = {"avx512", "avx2", "neon", "portable"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        solver_choice choice = choose_solver("simd", 2);
        choice.options.isa = names[i];
        test_host host = test_host_create();
        if (choice.solver->probe(&choice.options, &host.host))
            check(&choice);
    }
}

TEST(scenes) {
    for_each_isa(assert_agrees_on_scenes);
}

TEST(random_states) {
    for_each_isa(assert_agrees_on_random_states);
}

TEST(other_parameters) {
    for_each_isa(assert_agrees_on_other_parameters);
}

TEST(reuse) {
    for_each_isa(assert_agrees_when_reused);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scenes),
        cmocka_unit_test(random_states),
        cmocka_unit_test(other_parameters),
        cmocka_unit_test(reuse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
