#!/usr/bin/env bash
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

faults=$build/tests/sanitizers/planted_faults

# is_stopped SANITIZER FAULT REPORT
is_stopped() {
    [[ ,${SANITIZERS-}, == *,$1,* ]] || skip "this build has no $1 sanitizer"
    if "$faults" "$2" >out 2>err; then die "the planted $2 passed"; fi
    has err "$3"
}

test_correct_code_passes() {
    exits 0 "$faults" none
    equal "$(cat out)" 333300
}

test_an_overrun_is_stopped() { is_stopped address overrun heap-buffer-overflow; }
test_an_overflow_is_stopped() { is_stopped undefined overflow 'signed integer overflow'; }
test_a_missing_barrier_is_stopped() { is_stopped thread race 'data race'; }

run_tests
