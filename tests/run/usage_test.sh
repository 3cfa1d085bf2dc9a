#!/usr/bin/env bash
# Help, and bad usage: exit 2, with the cause and what is valid.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

# refused PART_OF_MESSAGE ARGUMENTS...
refused() {
    pbf 2 "${@:2}"
    has err "$1"
    [[ ! -s out && ! -e results ]] || die "it began to work: ${*:2}"
}

test_every_command_has_help_with_an_example() {
    local command
    pbf 0 --help
    cp out overview
    for command in list machine run verify simulate profile compare gate report reproduce \
        merge export; do
        has overview "  $command "
        pbf 0 "$command" --help
        has out "  pbfbench $command"
    done
    pbf 0 --version
    has out "pbfbench 1."
}

test_list() {
    local name
    pbf 0 list
    for name in reference naive grid-hash sorted-grid openmp simd dam-break drop corner crown \
        zero-gravity; do
        has out "  $name "
    done
}

test_bad_words() {
    refused "name a command"
    refused "the commands are list" bench
    refused "it takes --out" run --particle 2k
    refused "needs a value" run --particles
    refused "needs a value" run --out --resume
    refused "takes no value" run --resume=yes
    refused "not expected" run 2k
    refused "folder is missing" compare one
    refused "the solvers are reference, naive" run --solvers fast
    refused "the solvers are" run --baseline fast
    refused "the scenes are dam-break" run --scene lake
    refused "avx512, avx2" run --isa sse
    refused "needs --out" run --resume
    refused "needs --out" simulate --every 2
    refused "one case" simulate --particles 1k,2k
    refused "leave out --particles" run --input any.csv --particles 2k
    refused "missing.csv" run --input missing.csv
    refused "nowhere/a.csv" simulate --out nowhere/a.csv
    refused "for pbfbench's own use" worker 3>&-
}

test_instruction_set_of_another_architecture() {
    local foreign=neon
    [[ $(uname -m) != aarch64 ]] || foreign=avx2
    refused "simd cannot run here" run --isa $foreign
}

test_senseless_values() {
    local flag
    for flag in --dt={0,-1,nan,inf,1e999,1/0,0x1,1s} --spacing=0 --iterations={0,1.5} --relaxation=0 \
        --viscosity=-1 --gravity={0,"0,nan,0"} --box="1,0,1" --threads={0,1025} --budget=0 \
        --particles={0,-5,2x,1.2345k,27.000,51M,"2k,,5k"} --shard={0/2,3/2,1} --schedule={fast,"static,0"}; do
        refused "${flag%%=*}" run "$flag"
    done
    refused "decimal point" run --dt 0,01
    refused "twice is usual" run --radius 0.01
    refused "too small" run --particles 1k --box 0.3,1,1
}

test_what_cannot_fit_in_memory() {
    refused "GB of memory" run --solvers simd --particles 50M --radius 5
    awk 'BEGIN { print "x,y,z"; for (i = 0; i < 2000000; i++) print "1,1,1" }' >point.csv
    refused "very many neighbours" simulate --input point.csv
}

test_counts_as_people_type_them() {
    local count
    for count in 1500 1.5k 1.5K 0.0015M 1.5e3; do
        pbf 0 simulate --solver naive --particles $count --steps 0
        equal "$(wc -l <out)" 1501
    done
}

run_tests
