// The check accepts the right step, and nothing that leaves a term out.
#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "tests/support/states.h"
#include "tests/support/test.h"

static agreement agreement_with(const fluid_state *before, const pbf_model *used) {
    fluid_state after = state_copy(before);
    after.model = *used;
    const solver_choice solver = choose_solver("sorted-grid", 1);
    advance_state(&solver, &after, 1);
    exact_particle *expected = expected_after(before);
    const agreement result = measure_agreement(before, expected, after.particles);
    free(expected);
    state_free(&after);
    return result;
}

TEST(every_missing_term_is_caught) {
    fluid_state state = settled_scene("dam-break", 2000, 60);
    assert_true(agreement_with(&state, &state.model).agrees);
    pbf_model faulty[] = {state.model, state.model, state.model, state.model, state.model};
    faulty[0].vorticity = 0;
    faulty[1].viscosity = 0;
    faulty[2].tensile = 0;
    faulty[3].iterations--;
    faulty[4].box[2] += 1;
    for (size_t i = 0; i < COUNT_OF(faulty); i++)
        assert_false(agreement_with(&state, &faulty[i]).agrees);
    state_free(&state);
}

// 100,000 particles at rest at the origin, the first `displaced` of them off by `error`.
static agreement agreement_after(size_t displaced, pbf_particle error, double box) {
    fluid_state state = {.model = model_with_spacing(0.05), .count = 100000};
    state.model.box[1] = box;
    state.particles = allocate(state.count, sizeof(pbf_particle));
    exact_particle *expected = allocate(state.count, sizeof *expected);
    for (size_t i = 0; i < displaced; i++)
        state.particles[i] = error;
    const agreement result = measure_agreement(&state, expected, state.particles);
    free(expected);
    state_free(&state);
    return result;
}

TEST(the_limits_are_the_models) {
    // h is 0.1 and h/dt is 12.
    assert_true(agreement_after(1, (pbf_particle){.position = {0, 1.9e-4F}}, 1).agrees);
    assert_false(agreement_after(1, (pbf_particle){.position = {0, 2.1e-4F}}, 1).agrees);
    assert_true(agreement_after(1, (pbf_particle){.position = {0, 2.1e-4F}}, 11).agrees);
    assert_true(agreement_after(100000, (pbf_particle){.velocity = {1.1e-4F}}, 1).agrees);
    assert_false(agreement_after(100000, (pbf_particle){.velocity = {1.3e-4F}}, 1).agrees);
    assert_false(agreement_after(1, (pbf_particle){.velocity = {0, 0, NAN}}, 1).agrees);
    assert_false(agreement_after(1, (pbf_particle){.position = {INFINITY}}, 1).agrees);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_missing_term_is_caught),
        cmocka_unit_test(the_limits_are_the_models),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
