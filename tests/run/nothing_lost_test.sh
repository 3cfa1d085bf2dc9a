#!/usr/bin/env bash
# Whatever cuts a sweep short, what was finished stays.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

sweep=(run --solvers "sorted-grid,openmp" --threads 2 --particles "20,30,40,50" --settle 2 --samples 6
    --budget 100)
single=(run --solvers sorted-grid --particles 20 --samples 6 --no-report)

# Without gnuplot on the path, a sweep's time goes into what is being tested.
unplotted() { PATH=/nonexistent exec "$program" "$@"; }

# Every process that a test starts has its mark in the environment.
survivors() { grep -lsaF "PBF_TEST_MARK=$PWD" /proc/[0-9]*/environ || true; }

assert_no_survivors() {
    local tries
    for ((tries = 0; tries < 200; tries++)); do
        [[ -n $(survivors) ]] || return 0
        sleep 0.05
    done
    die "left behind: $(survivors)"
}

test_killed_at_random_moments() {
    local kill signals=(KILL TERM INT) start whole_ms
    start=${EPOCHREALTIME//[.,]/}
    (unplotted "${sweep[@]}" --out whole) >out 2>err
    whole_ms=$(((${EPOCHREALTIME//[.,]/} - start) / 1000))
    RANDOM=1
    for ((kill = 0; kill < 50; kill++)); do
        rm -rf r
        : >finished
        timeout --foreground -s "${signals[kill % 3]}" "$((1 + RANDOM * whole_ms / 32768))e-3" \
            env "PBF_TEST_MARK=$PWD" PATH=/nonexistent "$program" "${sweep[@]}" --out r >out 2>err || true
        assert_no_survivors
        if [[ -e r/run.json ]]; then
            pbf 0 export r --format google-benchmark
            [[ ! -e r/results.csv ]] || cp r/results.csv finished
        fi
        (unplotted "${sweep[@]}" --out r --resume --no-report) >out 2>err || die "kill $kill: resume failed"
        equal "$(cut -d, -f1-7 r/results.csv)" "$(cut -d, -f1-7 whole/results.csv)"
        equal "$(wc -l <r/samples.csv)" 49
        equal "$(grep -cvxFf <(cut -d, -f1-10 r/results.csv) <(cut -d, -f1-10 finished))" 0
    done
}

test_resume_refuses_another_sweep() {
    pbf 0 "${single[@]}" --out r
    cp -r r before
    pbf 2 "${single[@]}" --out r
    has err "already holds results"
    pbf 2 "${single[@]}" --out r --resume --dt 0.004
    has err "dt is"
    pbf 2 "${single[@]}" --out r --resume --budget 10
    has err "budget"
    pbf 2 "${single[@]}" --out r --resume --particles 30
    has err "particles"
    pbf 2 "${single[@]}" --out r --resume --plugin "$build/tests/plugins/mended.so"
    has err "plug-ins"
    { cat "$program" && echo more; } >other
    chmod +x other
    exits 2 ./other "${single[@]}" --out r --resume
    has err "build"
    diff -r before r
}

test_resume_within_a_size_keeps_edits_and_shares_no_round() {
    local pair=(run --solvers "sorted-grid,grid-hash" --particles 20 --samples 6 --out r)
    pbf 0 "${pair[@]}"
    sed -i -e '/^grid-hash/d' -e '1s/^/mine,/' -e '2,$s/^/kept,/' r/results.csv
    pbf 0 export r --format markdown
    has err "lacks 1 of its planned cases"
    pbf 0 "${pair[@]}" --resume
    equal "$(cells r/results-edited.csv mine)" kept
    equal "$(cells r/samples.csv round grid-hash)" "6 7 8 9 10 11"
    has r/run.json "not all timed in turns"
}

test_two_runs_on_one_folder() {
    "$program" run --plugin "$build/tests/plugins/faulty.so" --solvers hang --particles 20 \
        --timeout 100 --out r 2>/dev/null &
    eventually test -e r/results.csv
    "$program" "${single[@]}" --out r --resume >out 2>err && die "both ran"
    kill $!
    has err "another"
}

test_folder_that_cannot_be_made() {
    touch file
    pbf 2 run --out file/r
    has err "file/r"
    lacks err "step 1"
}

# Runs a script with a small tmpfs at `disk`.
with_small_disk() {
    mkdir disk
    unshare -rm mount -t tmpfs none disk 2>/dev/null || skip "this machine allows no private mounts"
    unshare -rm bash -ec "mount -t tmpfs -o size=2m none disk; $1" bash "$program" "${sweep[@]}"
}

# shellcheck disable=SC2016 # the inner shell expands these
test_full_disk() {
    with_small_disk '"$@" --out disk/r >out 2>err
        sed -i "/,50,/d" disk/r/results.csv
        cp -r disk/r before
        cat /dev/zero >disk/filler 2>/dev/null || true
        "$@" --out disk/r --resume >out 2>err || echo $? >status
        cp -r disk/r after'
    equal "$(cat status)" 1
    has err "No space left on device"
    diff -r before after
}

# shellcheck disable=SC2016 # the inner shell expands these
test_read_only_folder() {
    with_small_disk 'mount -o remount,ro,bind disk; "$@" --out disk >out 2>err || echo $? >status'
    equal "$(cat status)" 2
    has err "Read-only file system"
}

test_write_that_fails_in_mid_sweep() {
    (ulimit -f 4 && pbf 1 "${sweep[@]}" --out r)
    has err "File too large"
    pbf 0 "${sweep[@]}" --out r --resume
    equal "$(cells r/results.csv particles openmp)" "20 30 40 50"
}

test_closed_pipe_and_full_output() {
    local status=0
    exec 4> >(:)
    wait $!
    "$program" "${single[@]}" --out r >&4 2>err || status=$?
    equal $status 1
    has err "standard output"
    equal "$(cells r/results.csv status)" ok
    "$program" simulate --particles 20 --steps 1 >/dev/full 2>err && die "a lost write passed"
    has err "No space left"
}

run_tests
