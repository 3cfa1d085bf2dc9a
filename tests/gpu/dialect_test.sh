#!/usr/bin/env bash
# The kernels know an OpenCL compiler by either of its macros. C_COMPILER comes from the build.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

test_either_macro_selects_opencl() {
    for macro in __OPENCL_VERSION__ __OPENCL_C_VERSION__; do
        exits 0 "${C_COMPILER:-cc}" -E -D$macro=120 -I"$source_root" \
            "$source_root/solvers/gpu/kernels/entry_points.h"
        has out __kernel
        lacks out __device__
    done
}

run_tests
