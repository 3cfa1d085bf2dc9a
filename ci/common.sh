# shellcheck shell=bash
# What the scripts in this folder share. Their own messages and the build's go to standard error.

root=$(CDPATH='' cd -- "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() { printf '%s: %s\n' "ci/${0##*/}" "$*" >&2; }

refuse() {
    say "$@"
    exit 2
}

have() { command -v "$1" >/dev/null; }

first_command() {
    local name
    for name in "$@"; do
        command -v "$name" && return
    done
    return 1
}

# Prints the comment at the top of the running script if the first argument asks for help.
offer_help() {
    [[ ${1-} == --help || ${1-} == -h ]] || return 0
    sed -n '2,/^[^#]/s/^# \?//p' "$0"
    exit 0
}

# nproc obeys OpenMP's variables.
job_count() { env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc; }

# The groups of ci/packages that let a build use the GPU toolkits and drivers of this machine.
device_groups() {
    if have nvcc || [[ -x /usr/local/cuda/bin/nvcc ]]; then echo cuda; fi
    if compgen -G '/etc/OpenCL/vendors/*.icd' >/dev/null; then echo opencl; fi
}

# The groups that building and running every test needs.
test_groups() {
    printf '%s\n' build plots opencl git test
    device_groups
    if [[ $(uname -m) == x86_64 ]]; then echo cross; fi
}

# Shows a command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) && return
    printf '%s\n' "$output" >&2
    return 1
}

# build_preset PRESET [TARGET...]
build_preset() (
    cd "$root" || exit
    say "building the preset $1"
    # This only chooses for a new build folder; one that exists keeps its generator.
    if have ninja; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
    quietly cmake --preset "$1" &&
        quietly cmake --build --preset "$1" --parallel "$(job_count)" ${2:+--target "${@:2}"}
)
