// One case on two builds, whose workers take turns.
#pragma once

#include "bench/sweep/trial.h"
#include "reports/paired.h"

typedef struct {
    trial *old_build, *new_build; // one is NULL if only the other build has the case
    stage *set;
    paired_test test;
    bool passed_checks;    // on both builds
    bool looks_far_slower; // in those checks
    int pairs_per_epoch;
    double seconds_spent;
} duel;

// Whether both builds have the case, and neither has failed it.
bool duel_is_open(const duel *contest);

// Checks the answers of both builds.
void duel_check(duel *contest, const rig *bench);

// Gives epochs to the open duels, each its share of the time, until all are decided or the next
// epoch would end after `deadline`. One that looks far slower gets a few looks even so.
void fight_duels(duel *duels, size_t count, const rig *bench, double deadline);

// Completes the comparison that the two statuses began.
void duel_conclude(duel *contest, case_comparison *compared);
