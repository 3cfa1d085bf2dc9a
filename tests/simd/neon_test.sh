#!/usr/bin/env bash
# Cross-compiles the solvers for 64-bit Arm, and checks the NEON kernels' answers under qemu.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

compiler=aarch64-linux-gnu-gcc
libraries=/usr/aarch64-linux-gnu
command -v "$compiler" >/dev/null || skip "needs gcc-aarch64-linux-gnu"
command -v qemu-aarch64 >/dev/null || skip "needs qemu-user"
[[ -e $libraries/include/stdio.h ]] || skip "needs libc6-dev-arm64-cross"

test_neon_agrees_with_the_reference() {
    exits 0 env -u CFLAGS -u LDFLAGS cmake -S "$source_root" -B arm -DCMAKE_SYSTEM_NAME=Linux \
        -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER="$compiler" -DPBF_SOLVERS_ONLY=ON \
        -DPBF_WERROR=ON -DPBF_CUDA=OFF -DPBF_OPENCL=OFF
    exits 0 cmake --build arm --parallel 2
    exits 0 "$compiler" -I"$source_root" -I"$source_root/solvers/include" -fopenmp -o remote \
        "$source_root/tests/simd/remote_neon.c" arm/solvers/libpbf_solvers.a -lm
    mkfifo requests replies
    qemu-aarch64 -L "$libraries" ./remote <requests >replies &
    exits 0 "$build/tests/simd/simd_remote_check" requests replies
    wait $! || die "the emulated solver failed"
}

run_tests
