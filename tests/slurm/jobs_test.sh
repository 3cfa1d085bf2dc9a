# shellcheck shell=bash
# The job scripts on a real Slurm. ci/slurm/test runs this; the ordinary tests do not.
# shellcheck source=tests/support/cli.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/cli.sh"
# shellcheck source=tests/slurm/cluster.sh
source "$source_root/tests/slurm/cluster.sh"

export PBFBENCH=$program
sweep=(--solvers "sorted-grid,simd" --threads 1 --particles "300,600,900" --settle 5 --samples 6)

# submit SHARDS FOLDER FLAGS...: sets `array` and `merge` to the jobs' numbers.
submit() {
    exits 0 "$source_root/ci/slurm/submit" "$@"
    read -r array merge <out
}

state_of() { squeue --noheader --states=all --array --jobs="$1" --format=%T; }

# merge_ends_as STATE
merge_ends_as() {
    wait_until "all jobs have ended" queue_is_empty
    equal "$(state_of "$merge")" "$1"
}

test_shards_are_merged() {
    start_cluster
    local folder="bob's 100%j run"
    submit 4 "$folder" "${sweep[@]}" --label 'two words'
    merge_ends_as COMPLETED
    equal "$(cells "$folder/merged/results.csv" particles)" "300 300 600 600 900 900"
    equal "$(cells "$folder/merged/results.csv" status)" "ok ok ok ok ok ok"
    equal "$(cells "$folder/merged/results.csv" speedup sorted-grid)" "1 1 1"
    has "$folder/merged/report.html" "two words"
    has "$folder/logs/shard-4.log" "this shard is empty"
}

test_a_failed_shard_is_a_gap_until_submitted_again() {
    start_cluster
    mkdir run
    touch run/shard-2 # a file, where the shard needs a folder
    submit 3 run "${sweep[@]}"
    merge_ends_as FAILED
    has run/logs/merge.log "shard 2 of 3 left no results"
    equal "$(cells run/merged/results.csv particles simd)" "300 900"

    local first
    first=$(cells run/shard-1/results.csv frame_ms simd)
    rm run/shard-2
    submit 3 run "${sweep[@]}"
    merge_ends_as COMPLETED
    equal "$(cells run/merged/results.csv particles simd)" "300 600 900"
    equal "$(cells run/shard-1/results.csv frame_ms simd)" "$first"
}

test_a_requeued_shard_resumes() {
    start_cluster
    submit 1 run --solvers sorted-grid --particles 300,30k --settle 100 --samples 6 --budget 100
    wait_until "a case is stored" grep -qs '^sorted-grid,' run/shard-1/results.csv
    scontrol requeue "${array}_1"
    local first
    first=$(sed -n 2p run/shard-1/results.csv)
    equal "$(cells run/shard-1/results.csv particles)" 300
    equal "$(state_of "$merge")" PENDING
    merge_ends_as COMPLETED
    equal "$(cells run/merged/results.csv particles)" "300 30000"
    equal "$(sed -n 2p run/merged/results.csv)" "$first"
}

test_bad_flags_are_refused_before_the_queue() {
    start_cluster
    exits 2 "$source_root/ci/slurm/submit" 2 run --particles many
    has err "'many' is not a whole number"
    exits 2 "$source_root/ci/slurm/submit" 2 run --out elsewhere
    queue_is_empty || die "a job was submitted"
}

run_tests
