#!/usr/bin/env bash
# pbfbench merge.
# shellcheck source=tests/store/folders.sh
source "$(dirname "$0")/folders.sh"

# shard FOLDER INDEX PARTICLES HOST: one size of the format 1 folder, as if that host had run it.
shard() {
    copy "$1"
    edit_rows "$1/results.csv" "\$at[\"particles\"] != $3 { next } { \$at[\"machine\"] = \"$4\" }"
    edit_record "$1" ".plan.shard = {index: $2, count: 2} | .machine.host = \"$4\" |
                      .machine.cpu = \"CPU $2\" | .warnings = [\"busy\"]"
}

two_shards() { shard one 1 500 node-a && shard two 2 4000 "${1:-node-b}"; }

test_real_shards_make_a_whole_sweep() {
    local index
    for index in 1 2; do
        quick_run --particles 200,300,400 --samples 6 --shard "$index/2" --out "part$index"
    done
    pbf 0 merge part2 part1 --out whole --label joined
    equal "$(cells whole/results.csv particles)" "200 200 300 300 400 400"
    equal "$(sort -u part?/results.csv)" "$(sort whole/results.csv)"
    equal "$(sort -u part?/samples.csv)" "$(sort whole/samples.csv)"
    has whole/report.html joined
    has whole/speedup.gp simd
    cmp part2/state.png whole/state.png
}

test_rows_keep_their_machines_and_speedups() {
    two_shards
    merge 0 two one --out whole
    equal "$(cells whole/results.csv machine simd)" "node-a node-a node-b node-b"
    equal "$(cells whole/results.csv speedup)" "$(cells "$data/format-1/results.csv" speedup)"
    equal "$(jq -cS '.machines | map_values(.cpu)' whole/run.json)" \
        '{"node-a":"CPU 1","node-b":"CPU 2"}'
    equal "$(jq -c .warnings whole/run.json)" '["node-b: busy","node-a: busy"]'
    pbf 0 compare whole one
    edit_record one '.machine.cpu = "CPU 2"'
    pbf 3 compare whole one
}

test_unlike_machines_of_one_name_stay_apart() {
    two_shards node-a
    merge 0 one two --out whole
    equal "$(cells whole/results.csv machine sorted-grid)" "node-a node-a (2)"
}

test_gaps_are_reported_and_can_be_filled_later() {
    two_shards
    merge 1 one --out partial
    has err "4 of 8 planned cases missing (naive, 4k; sorted-grid, 4k;"
    has err "shard 2/2"
    has partial/report.html "planned cases missing"
    merge 0 partial two --out whole
    lacks whole/run.json "missing"
    equal "$(jq -c '[.sources[].host]' whole/run.json)" '["node-a","node-b"]'
}

test_nodes_with_other_teams_leave_no_gap() {
    two_shards
    edit_record two '(.plan.cases[] | select(.threads == 2) | .threads) = 8'
    edit_rows two/results.csv "\$at[\"threads\"] == 2 { \$at[\"threads\"] = 8 }"
    merge 0 one two --out whole
    equal "$(cells whole/results.csv threads simd)" "1 2 1 8"
}

test_what_does_not_belong_together_is_refused() {
    two_shards
    merge 2 one two one --out whole
    has err "4 duplicate cases in one and one (naive, 500;"
    local change
    for change in '.parameters.dt = 1 # workloads' '.build.commit = "abc" # builds' \
        '.options.isa = "neon" # options' '.plan.baseline = "naive" # baselines' \
        '.plugins = [{fingerprint: "1"}] # builds'; do
        rm -rf other && cp -r two other
        edit_record other "${change% #*}"
        merge 2 one other --out whole
        has err "mismatched ${change#*# } in one and other"
    done
    [[ ! -e whole ]] || die "it made the folder"
}

test_results_are_never_overwritten() {
    two_shards
    cp -r one before
    merge 2 one two --out one
    has err "already holds results"
    diff -r before one
    merge 2 one two
    has err "--out"
}

run_tests
