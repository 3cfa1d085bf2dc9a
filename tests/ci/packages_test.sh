#!/usr/bin/env bash
# ci/packages on a make-believe system: a PATH with a few tools, and stand-ins for apt that keep
# their state in the files `installed`, `unoffered` and `conflicting`. Of its two sources, those in
# `fetched` have lists.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

stand_in() {
    { echo "#!$BASH" && cat; } >"bin/$1"
    chmod +x "bin/$1"
}

bare_system() {
    local tool
    mkdir bin
    for tool in bash env cat awk grep dirname find sed sort; do ln -s "$(command -v "$tool")" bin; done
}

debian() {
    bare_system
    touch installed unoffered conflicting
    mkdir -p lists/partial
    printf '%s\n' main updates >fetched
    stand_in dpkg-query <<'END'
grep -qx -- "${*: -1}" installed && echo installed
END
    stand_in apt-cache <<'END'
if grep -qx main fetched && ! grep -qx -- "$2" unoffered; then version=1.0; fi
echo "Candidate: ${version:-(none)}"
END
    stand_in apt-get <<'END'
case $* in
indextargets*--no-release-info*) printf '%s\n' main main updates && exit ;;
indextargets*FILENAME*) exec awk '{ print "lists/" $0 }' fetched ;;
indextargets*) exec cat fetched ;;
update*) printf '%s\n' main updates >fetched ;;
esac
echo "$*" >>calls
[[ $1 == install ]] || exit 0
if printf '%s\n' "$@" | grep -qxFf conflicting; then
    [[ $* != *--no-remove* ]] || exit 100
    : >installed
fi
printf '%s\n' "$@" >>installed
END
    stand_in sudo <<'END'
echo sudo >>calls
[[ $1 == -* ]] || exec "$@"
END
}

packages() { exits "$1" env -u CC PATH="$PWD/bin" "$source_root/ci/packages" "${@:2}"; }

test_it_names_and_installs_only_what_is_missing() {
    debian
    echo libpng-dev >installed
    stand_in cmake </dev/null
    packages 0 build plots
    has err "missing packages: gcc"
    has calls libhwloc-dev
    has calls gnuplot-nox
    lacks calls libpng-dev
    lacks calls cmake
    lacks calls libcmocka-dev
    rm calls
    packages 0 build plots
    [[ ! -e calls && ! -s err ]] || die "the second call was not silent"
}

test_a_package_that_is_not_offered_stops_only_a_strict_call() {
    debian
    echo chromium >unoffered
    packages 0 build test
    has calls libcmocka-dev
    lacks calls chromium
    has err "going on without"
    rm calls
    packages 2 --strict build test
    has err "cannot go on without chromium"
    has err "snap install chromium"
    [[ ! -e calls ]] || die "with nothing to install, it called: $(cat calls)"
}

test_absent_partial_or_old_lists_are_updated() {
    debian
    for sources in "" updates; do
        echo "$sources" >fetched
        : >installed
        packages 0 --strict git
        has installed git
    done
    rm calls
    echo g++ >unoffered
    touch -d '8 days ago' lists/partial
    packages 0 cuda
    has calls update
}

test_a_conflict_removes_nothing_and_costs_one_package() {
    debian
    echo gcc-multilib >installed
    echo gcc-aarch64-linux-gnu >conflicting
    packages 2 --strict cross
    has installed gcc-multilib
    has installed qemu-user
    has err "cannot go on without gcc-aarch64-linux-gnu"
}

test_the_first_alternative_on_offer_is_taken() {
    debian
    echo clang-tidy-14 >unoffered
    packages 0 --strict lint
    has calls "clang-format-14 clang-tidy shellcheck"
}

test_other_systems_get_a_list() {
    bare_system
    packages 2 build plots
    has err "please install these packages"
    has err "libhwloc-dev"
    has err "gnuplot-nox"
}

test_an_unknown_group_is_refused() {
    debian
    packages 2 build biuld
    has err "usage:"
}

test_help_names_every_group() {
    bare_system
    packages 2 biuld
    groups=$(sed 's/.*of://' err)
    packages 0 --help
    has out "Groups:$groups"
}

run_tests
