# shellcheck shell=bash
# Copies of the format 1 folder, edited as a user or another machine might have.
# shellcheck source=tests/support/cli.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/cli.sh"

copy() { cp -r "$data/format-1" "$1"; }

# edit_record FOLDER FILTER [JQ_ARGUMENTS...]
edit_record() {
    jq "${@:3}" "$2" "$1/run.json" >edited
    mv edited "$1/run.json"
}

# edit_rows FILE PATTERN_AND_ACTION: awk on the rows, with column numbers in `at`.
edit_rows() {
    awk -F, -v OFS=, '
        NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; print; next }
        '"$2"'
        { print }' "$1" >edited
    mv edited "$1"
}

# scale FOLDER FACTOR: multiplies the times of results.csv, and closes its intervals up to 1%.
scale() {
    edit_rows "$1/results.csv" "\$at[\"status\"] == \"ok\" {
        for (name in at) if (name ~ /_ms\$/ && \$at[name] != \"\") \$at[name] *= $2
        \$at[\"frame_ms_low\"] = 0.99 * \$at[\"frame_ms\"]
        \$at[\"frame_ms_high\"] = 1.01 * \$at[\"frame_ms\"]
    }"
}

# set_cell FILE SOLVER COLUMN TEXT
set_cell() { edit_rows "$1" "\$at[\"solver\"] == \"$2\" { \$at[\"$3\"] = \"$4\" }"; }

# jq reads NaN and Infinity, which JSON lacks, so look for them outside strings as well.
strict_json() {
    jq -e . "$1" >/dev/null || die "$1 is not JSON"
    ! sed -E 's/"([^"\\]|\\.)*"//g' "$1" | grep -qiE 'nan|inf' || die "$1 has NaN or infinity"
}

# Drawing plots would take most of these tests' time.
without_gnuplot() { exits "$1" env PATH=/nowhere "$program" "${@:2}"; }
merge() { without_gnuplot "$1" merge "${@:2}"; }
quick_run() { without_gnuplot 0 run --solvers sorted-grid,simd --threads 1 --settle 2 "$@"; }
