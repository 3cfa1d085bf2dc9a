// Binding, on the machine that runs the test.
#include <omp.h>
#include <sched.h>

#include "bench/machine/machine.h"
#include "tests/support/test.h"

static int cpus_of_this_thread(void) {
    cpu_set_t mask;
    return sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : -1;
}

TEST(a_narrowed_mask_is_widened_again) {
    const int allowed = cpus_of_this_thread();
    machine host;
    problem error;
    assert_true(machine_inspect(&host, &error));
    const int last = host.cpus[host.cpu_count - 1];
    assert_true(machine_bind(&last, 1, &error));
    assert_int_equal(cpus_of_this_thread(), 1);
    assert_int_equal(sched_getcpu(), last);
    assert_true(machine_bind(host.cpus, host.cpu_count, &error));
    assert_int_equal(cpus_of_this_thread(), host.cpu_count);
    machine_free(&host);

    assert_true(machine_bind(&last, 1, &error));
    assert_true(machine_inspect(&host, &error));
    assert_int_equal(cpus_of_this_thread(), host.cpu_count);
    assert_true(host.cpu_count >= allowed);
    machine_free(&host);
}

TEST(each_thread_of_a_team_binds_itself) {
    machine host;
    problem error;
    assert_true(machine_inspect(&host, &error));
    int misplaced = 0;
#pragma omp parallel num_threads(4) reduction(+ : misplaced)
    {
        problem own;
        const int cpu = host.cpus[omp_get_thread_num() % host.cpu_count];
        misplaced += !machine_bind(&cpu, 1, &own) || sched_getcpu() != cpu;
    }
    assert_int_equal(misplaced, 0);
    machine_free(&host);
}

TEST(a_cpu_that_does_not_exist_is_named) {
    problem error;
    assert_false(machine_bind((int[]){100000}, 1, &error));
    assert_contains(error.message, "CPU 100000");
    assert_false(machine_bind(NULL, 0, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_narrowed_mask_is_widened_again),
        cmocka_unit_test(each_thread_of_a_team_binds_itself),
        cmocka_unit_test(a_cpu_that_does_not_exist_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
