#include <math.h>

#include "bench/fluid/particle_file.h"
#include "bench/fluid/scenes.h"
#include "common/memory.h"
#include "tests/support/test.h"

static fluid_state built(const scene *chosen, size_t count) {
    const pbf_model model = model_with_spacing(DEFAULT_SPACING);
    return scene_build(chosen, &model, count);
}

// Each particle rests in a lattice cell of its own inside the tank.
static void assert_well_placed(const fluid_state *state) {
    size_t sides[3], cell_count = 1;
    for (int axis = 0; axis < 3; axis++)
        cell_count *= sides[axis] = (size_t)lround(state->model.box[axis] / DEFAULT_SPACING);
    bool *taken = test_calloc(cell_count, sizeof *taken);
    for (size_t i = 0; i < state->count; i++) {
        size_t cell = 0;
        for (int axis = 0; axis < 3; axis++) {
            const double at = state->particles[i].position[axis] / DEFAULT_SPACING;
            assert_between(at, 0.44, (double)sides[axis] - 0.44);
            assert_true(state->particles[i].velocity[axis] == 0);
            cell = cell * sides[axis] + (size_t)at;
        }
        assert_false(taken[cell]);
        taken[cell] = true;
    }
    test_free(taken);
}

TEST(every_count_is_exact_and_inside_the_tank) {
    for (size_t i = 0; scene_at(i); i++)
        for (size_t count = 1; count < 200000; count += count < 400 ? 1 : count / 2) {
            fluid_state state = built(scene_at(i), count);
            assert_int_equal(state.count, count);
            assert_well_placed(&state);
            state_free(&state);
        }
}

// FNV-1a
static uint64_t checksum(uint64_t sum, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        sum = (sum ^ ((const unsigned char *)bytes)[i]) * 0x100000001B3U;
    return sum;
}

// A scene that changes makes stored results incomparable: add a new one instead.
TEST(scenes_never_change) {
    static const struct {
        const char *name;
        uint64_t sum;
    } pinned[] = {{"dam-break", 0x7BFBB69341D11104U},
                  {"drop", 0xA56B9CECF9CE585DU},
                  {"corner", 0xF82CD16B6E6D94C8U},
                  {"crown", 0xD2441078D4599FA9U},
                  {"zero-gravity", 0x8B7AEF2EDCAE6DADU}};
    assert_null(scene_at(COUNT_OF(pinned)));
    for (size_t i = 0; i < COUNT_OF(pinned); i++) {
        uint64_t sum = 0xCBF29CE484222325U;
        for (size_t count = 30; count <= 30000; count *= 10) {
            fluid_state state = built(scene_named(pinned[i].name), count);
            sum = checksum(sum, state.model.box, sizeof state.model.box);
            sum = checksum(sum, state.particles, count * sizeof(pbf_particle));
            state_free(&state);
        }
        assert_int_equal(sum, pinned[i].sum);
    }
}

TEST(dam_break_is_the_known_one) {
    fluid_state state = built(scene_named("dam-break"), 300), known;
    problem error;
    assert_true(read_particles(TEST_DATA "/known-answers/dam-break-300.start.csv", &state.model,
                               &known, NULL, &error));
    assert_int_equal(known.count, 300);
    for (size_t i = 0; i < 300; i++)
        for (int axis = 0; axis < 3; axis++)
            assert_between(state.particles[i].position[axis] - known.particles[i].position[axis],
                           -3e-8, 3e-8);
    state_free(&state);
    state_free(&known);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_count_is_exact_and_inside_the_tank),
        cmocka_unit_test(scenes_never_change),
        cmocka_unit_test(dam_break_is_the_known_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
