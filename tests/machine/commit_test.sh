#!/usr/bin/env bash
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

look_up() {
    exits 0 cmake -DSOURCE="$1" -DOUTPUT="$PWD/commit.h" -P "$source_root/bench/machine/commit.cmake"
}

make_repository() {
    command -v git >/dev/null || skip "needs git"
    git init -q .
    echo one >tracked
    git add tracked
    git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm one
}

test_the_header_changes_only_with_the_commit() {
    make_repository
    look_up "$PWD"
    has commit.h "\"$(git rev-parse --short=12 HEAD)\""
    touch -d @1000 commit.h
    look_up "$PWD"
    equal "$(stat -c %Y commit.h)" 1000
    echo two >tracked
    look_up "$PWD"
    has commit.h '-dirty"'
}

test_an_archive_inside_another_repository_has_no_commit() {
    make_repository
    mkdir archive
    look_up "$PWD/archive"
    has commit.h '"unknown"'
}

test_a_checkout_builds_without_git() {
    make_repository
    exits 0 env PATH=/nowhere "$(command -v cmake)" -DSOURCE="$PWD" -DOUTPUT="$PWD/commit.h" \
        -P "$source_root/bench/machine/commit.cmake"
    has commit.h '"unknown"'
}

run_tests
