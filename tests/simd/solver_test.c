// What the simd solver tells its host, and how it takes input that has no right answer.
#include <float.h>
#include <math.h>

#include "tests/simd/each_isa.h"
#include "tests/support/states.h"

static test_host probe_with(const char *isa, bool expected) {
    solver_choice choice = choose_solver("simd", 1);
    choice.options.isa = isa;
    test_host host = test_host_create();
    assert_int_equal(choice.solver->probe(&choice.options, &host.host), expected);
    return host;
}

TEST(the_widest_instruction_set_is_the_default) {
#if defined(__x86_64__)
    const char *widest = __builtin_cpu_supports("avx512f") ? "avx512"
                         : __builtin_cpu_supports("avx2")  ? "avx2"
                                                           : "portable";
#elif defined(__aarch64__)
    const char *widest = "neon";
#else
    const char *widest = "portable";
#endif
    const test_host host = probe_with(NULL, true);
    assert_string_equal(fact_text(&host, PBF_FACT_ISA), widest);
}

TEST(a_refusal_says_why) {
#if defined(__aarch64__)
    assert_contains(probe_with("avx2", false).failure, "lacks avx2");
#else
    assert_contains(probe_with("neon", false).failure, "lacks neon");
#endif
    assert_contains(probe_with("sse", false).failure, "choose avx512, avx2");

    const solver_choice choice = choose_solver("simd", 1);
    test_host host = test_host_create();
    pbf_model model = model_with_spacing(DEFAULT_SPACING);
    assert_null(choice.solver->create(&model, (size_t)1 << 28, &choice.options, &host.host));
    assert_contains(host.failure, "at most");
    model = model_with_spacing(1e-12);
    assert_null(choice.solver->create(&model, 1, &choice.options, &host.host));
    assert_contains(host.failure, "single precision");
}

static void check_facts(const solver_choice *choice) {
    fluid_state state = random_state(STATE_ONE_CELL, 256, 1);
    for (size_t i = 0; i < state.count; i++)
        for (int axis = 0; axis < 3; axis++)
            state.particles[i].position[axis] /= 2; // now each is a neighbour of every other
    const test_host host = advance_state(choice, &state, 1);
    assert_string_equal(fact_text(&host, PBF_FACT_ISA), choice->options.isa);
    assert_between(fact_number(&host, PBF_FACT_NEIGHBOURS_MAX), 255, 255);
    assert_between(fact_number(&host, PBF_FACT_PAIRS), 256 * 255, 256 * 255);
    assert_between(fact_number(&host, PBF_FACT_LANE_SLOTS), 256 * 255, 256 * 255);
    assert_between(fact_number(&host, PBF_FACT_CANDIDATES), 256 * 256, 256 * (256 + 16));
    assert_between(fact_number(&host, PBF_FACT_LIST_BYTES), 256 * 256 * 4, 256 * 256 * 4);
    assert_int_equal(host.phases_marked, (1U << PBF_PHASE_TRANSFER) - 1);
    state_free(&state);
}

TEST(facts_and_phases) {
    for_each_isa(check_facts);
}

static void check_wild_velocities(const solver_choice *choice) {
    static const float wild[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -1e30F, 1e9F};
    static const double sides[] = {1, 1e7, 1e30, 1e300};
    for (size_t tank = 0; tank < COUNT_OF(sides); tank++) {
        fluid_state state = random_state(STATE_GAS, 400, tank);
        for (int axis = 0; axis < 3; axis++)
            state.model.box[axis] = sides[tank];
        for (size_t i = 0; i < state.count; i += 7)
            state.particles[i].velocity[i % 3] = wild[i / 21 % COUNT_OF(wild)];
        advance_state(choice, &state, 3);
        for (size_t i = 0; i < state.count; i++)
            for (int axis = 0; axis < 3; axis++)
                assert_between(state.particles[i].position[axis], 0, sides[tank] * 1.000001);
        state_free(&state);
    }
}

TEST(wild_velocities_leave_every_particle_in_the_tank) {
    for_each_isa(check_wild_velocities);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_widest_instruction_set_is_the_default),
        cmocka_unit_test(a_refusal_says_why),
        cmocka_unit_test(facts_and_phases),
        cmocka_unit_test(wild_velocities_leave_every_particle_in_the_tank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
