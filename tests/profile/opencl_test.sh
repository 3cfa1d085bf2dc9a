#!/usr/bin/env bash
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
command -v jq >/dev/null || skip "needs jq"

test_a_cpu_device_is_called_a_cpu_and_gets_no_roof() {
    local device
    pbf 0 machine --json
    device=$(jq -r 'first(.devices[].facts | select(.device_kind == "cpu") | .device)' out)
    [[ -n $device ]] || skip "this machine has no CPU as its OpenCL device"
    pbf 0 profile --solver opencl-global --device "$device" --particles 200 --settle 5 \
        --samples 2 --budget 1000 --out p
    has out "opencl-global on a CPU"
    has out "say nothing about a GPU"
    has p/roofline.gp "on a CPU"
    equal "$(cells p/cases.csv device_kind)" cpu
    equal "$(cells p/phases.csv phase)" "predict sort neighbours lambda delta velocity other frame"
    equal "$(jq -c '[.roofs, ([.phases[].share_of_roof] | unique)]' p/profile.json)" "[[],[null]]"
}

run_tests
