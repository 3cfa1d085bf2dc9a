// The CUDA solvers on a real GPU.
#include <stdlib.h>

#include "tests/gpu/checks.h"
#include "tests/support/test.h"

TEST(agrees_without_a_graph) {
    assert_int_equal(setenv("PBF_CUDA_GRAPH", "0", 1), 0);
    agrees_when_reused(NULL);
    every_phase_has_a_device_time(NULL);
    assert_int_equal(unsetenv("PBF_CUDA_GRAPH"), 0);
}

int main(void) {
    use_api("cuda", &cuda_backend);
    if (!api_can_run("this machine has no GPU that CUDA can use"))
        return 77;
    const struct CMUnitTest tests[] = {GPU_TESTS, cmocka_unit_test(agrees_at_every_block_size),
                                       cmocka_unit_test(agrees_at_150k),
                                       cmocka_unit_test(agrees_without_a_graph)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
