// The OpenCL solvers on the default device, which is PoCL where there is no GPU.
#include "tests/gpu/checks.h"
#include "tests/support/test.h"

int main(void) {
    use_api("opencl", &opencl_backend);
    if (!api_can_run("needs pocl-opencl-icd"))
        return 77;
    const struct CMUnitTest tests[] = {GPU_TESTS, cmocka_unit_test(agrees_at_150k)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
