// That the peak kernels do the work that they are credited with, on data of the right size.
#include "bench/profile/peaks.h"

#include <math.h>

#include "common/memory.h"
#include "tests/support/test.h"

static const double KB = 0x1p10, MB = 0x1p20, GB = 0x1p30;

TEST(the_kernels_do_all_their_work) {
    enum { WORDS = 3 * READ_GRAIN / 4, REPEATS = 5 };
    static _Alignas(READ_GRAIN) uint32_t words[WORDS];
    for (uint32_t i = 0; i < WORDS; i++)
        words[i] = i + 1;
    const peak_kernels *const sets[] = {&scalar_peak_kernels, widest_peak_kernels()};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        // At a rate of 1, each repeat doubles every value.
        const int values = sets[i]->values;
        assert_int_equal(sets[i]->multiply_add(1, REPEATS), values * (values + 1) / 2 << REPEATS);
        assert_int_equal(sets[i]->read(words, sizeof words, REPEATS),
                         REPEATS * WORDS * (WORDS + 1) / 2);
    }
}

// Sixteen cores with two threads each, and an L3 for every eight cores.
static roof_set plan_for(int threads, double memory_bytes) {
    machine host = {.cpu_count = 32, .core_count = 16, .memory_bytes = memory_bytes};
    host.record = json_pack("{s{sisisi} s{sisisi}}", "caches_kb", "l1d", 32, "l2", 1024, "l3",
                            32768, "cores_per_cache", "l1d", 1, "l2", 1, "l3", 8);
    const roof_set roofs = plan_roofs(&host, threads);
    machine_free(&host);
    return roofs;
}

TEST(each_level_is_tested_inside_itself_and_outside_the_one_before) {
    for (int threads = 1; threads <= 32; threads *= 2) {
        const roof_set roofs = plan_for(threads, 64 * GB);
        assert_int_equal(roofs.level_count, 4);
        for (size_t i = 0; i < roofs.level_count; i++)
            assert_between(threads * roofs.levels[i].tested_bytes,
                           i ? 1.5 * roofs.levels[i - 1].capacity_bytes : KB,
                           roofs.levels[i].capacity_bytes / 2);
    }
}

TEST(a_team_has_the_caches_of_its_cores) {
    const double one = 32 * KB + MB + 32 * MB, all = 16 * (32 * KB + MB) + 64 * MB;
    assert_between(plan_for(1, 64 * GB).levels[2].capacity_bytes, one, one);
    assert_between(plan_for(32, 64 * GB).levels[2].capacity_bytes, all, all);
    assert_int_equal(plan_for(100, 64 * GB).threads, 32);
}

TEST(memory_is_not_tested_where_there_is_too_little) {
    const roof_set roofs = plan_for(1, 300 * MB);
    assert_string_equal(roofs.levels[roofs.level_count - 1].name, "L3");
}

TEST(a_team_measures_every_peak) {
    machine host;
    problem error;
    roof_set roofs;
    assert_true(machine_inspect(&host, &error));
    host.memory_bytes = 0; // which leaves out the slow part
    assert_true(measure_roofs(&roofs, &host, 2, 0.01, &error));
    assert_true(isnormal(roofs.gflops) && isnormal(roofs.scalar_gflops));
    for (size_t i = 0; i < roofs.level_count; i++)
        assert_true(isnormal(roofs.levels[i].gb_per_s));

    host.cpus[0] = 1000000;
    assert_false(measure_roofs(&roofs, &host, 1, 0.01, &error));
    assert_contains(error.message, "1000000");
    machine_free(&host);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_kernels_do_all_their_work),
        cmocka_unit_test(each_level_is_tested_inside_itself_and_outside_the_one_before),
        cmocka_unit_test(a_team_has_the_caches_of_its_cores),
        cmocka_unit_test(memory_is_not_tested_where_there_is_too_little),
        cmocka_unit_test(a_team_measures_every_peak),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
