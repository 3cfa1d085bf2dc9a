#include "bench/gate/duel.h"

#include <math.h>

#include "bench/sweep/doubts.h"
#include "bench/sweep/forecast.h"
#include "bench/sweep/plan.h"
#include "bench/sweep/progress.h"
#include "common/clock.h"

enum { LEAST_PAIRS = 4, MOST_PAIRS = 16, MOST_EPOCHS_OVERDUE = 19 };

// Quick cases get more pairs, so that restarting their workers does not take most of the time.
static const double least_epoch_seconds = 0.05;

bool duel_is_open(const duel *contest) {
    return contest->old_build && contest->new_build &&
           both_ok(&contest->old_build->result, &contest->new_build->result);
}

static void check_build(trial *t, const rig *bench, stage *set) {
    if (t && trial_start(t, bench, set) && trial_check_first_steps(t, set))
        trial_check_rest(t, set);
    if (t)
        trial_stop(t);
}

// A quadratic solver that nobody named may take a quarter of the budget up to its first look. The
// base alone decides that, so that no slowdown can put a case out of the gate's sight.
static void excuse_if_quadratic(duel *contest, const rig *bench, bool checked) {
    trial *base = contest->old_build;
    if (!duel_is_open(contest) || !(base->solver->traits & PBF_TRAIT_QUADRATIC) ||
        is_named(bench->given, base->solver->name))
        return;
    const int steps = 4 * FIRST_LOOK_EPOCHS * 2 * LEAST_PAIRS * (1 + contest->set->window);
    if (!(checked ? fits_budget(base, bench, base->step_seconds, steps)
                  : forecast_fits_budget(base, bench, steps)))
        trial_fail(contest->new_build, CASE_OVER_BUDGET, "%s",
                   "too slow for a gate at this size; name it in --solvers to try");
}

// Where the base runs, so must a solver that is named or that said it could.
static void require_new_build(duel *contest, const rig *bench) {
    trial *tested = contest->new_build;
    if (tested && tested->result.status == CASE_UNAVAILABLE && contest->old_build &&
        contest->old_build->result.status == CASE_OK &&
        (tested->solver->status == CASE_OK || is_named(bench->given, tested->solver->name)))
        tested->result.status = CASE_CRASHED;
}

void duel_check(duel *contest, const rig *bench) {
    excuse_if_quadratic(contest, bench, false);
    check_build(contest->new_build, bench, contest->set);
    check_build(contest->old_build, bench, contest->set);
    require_new_build(contest, bench);
    excuse_if_quadratic(contest, bench, true);
    if (!duel_is_open(contest))
        return;
    const double old_step = contest->old_build->step_seconds;
    const double new_step = contest->new_build->step_seconds;
    contest->passed_checks = true;
    contest->looks_far_slower = new_step > 2 * (1 + bench->given->threshold / 100) * old_step;
    const double pair_seconds = (old_step + new_step) * (1 + contest->set->window);
    const double least = contest->looks_far_slower ? 1 : LEAST_PAIRS;
    const double pairs = least * ceil(least_epoch_seconds / (least * pair_seconds));
    contest->pairs_per_epoch = (int)fmin(pairs, MOST_PAIRS);
}

static bool take_sample(trial *t, const rig *bench, const stage *set, int pair, sample *taken) {
    if (!trial_sample(t, set, pair))
        return false;
    *taken = t->result.samples[--t->result.sample_count];
    if (taken->throttled)
        warn_of_throttling(t, bench->warnings);
    return true;
}

// The builds alternate, and swap places from one epoch to the next, so that neither a trend nor
// going first favours one of them. ABBA would not do: a worker's second turn in a row is faster.
static void fight_epoch(duel *contest, const rig *bench) {
    trial *const builds[2] = {contest->old_build, contest->new_build};
    const size_t leader = contest->test.epoch_count % 2;
    sample_pair pairs[MOST_PAIRS];
    bool fine = trial_start(builds[leader], bench, contest->set) &&
                trial_start(builds[1 - leader], bench, contest->set);
    for (int turn = 0; fine && turn < 2 * contest->pairs_per_epoch; turn++) {
        const size_t side = (leader + (size_t)turn) % 2;
        sample_pair *pair = &pairs[turn / 2];
        fine = take_sample(builds[side], bench, contest->set, turn / 2,
                           side == 0 ? &pair->old_build : &pair->new_build);
    }
    trial_stop(builds[0]);
    trial_stop(builds[1]);
    require_new_build(contest, bench);
    if (duel_is_open(contest))
        paired_add_epoch(&contest->test, pairs, (size_t)contest->pairs_per_epoch);
}

static double epoch_seconds(const duel *contest) {
    if (contest->test.epoch_count > 0)
        return contest->seconds_spent / (double)contest->test.epoch_count;
    return (contest->old_build->step_seconds + contest->new_build->step_seconds) *
           (1 + contest->pairs_per_epoch * (1 + contest->set->window));
}

// Otherwise the worst regressions would be those that get no verdict.
static bool may_overrun(const duel *contest) {
    return contest->looks_far_slower && contest->test.epoch_count < MOST_EPOCHS_OVERDUE;
}

void duel_conclude(duel *contest, case_comparison *compared) {
    if (duel_is_open(contest))
        paired_conclude(&contest->test, compared);
    // The base has shown that it can run the case, so its failure is a mishap, and excuses nothing.
    else if (contest->passed_checks && compared->outcome != VERDICT_FAILED)
        compared->outcome = VERDICT_UNDECIDED;
}

void fight_duels(duel *duels, size_t count, const rig *bench, double deadline) {
    for (;;) {
        const double start = wall_seconds();
        duel *next = NULL;
        size_t undecided = 0;
        for (duel *contest = duels; contest < duels + count; contest++) {
            if (!duel_is_open(contest) || !paired_wants_more(&contest->test))
                continue;
            undecided++;
            if ((start + epoch_seconds(contest) <= deadline || may_overrun(contest)) &&
                (!next || contest->seconds_spent < next->seconds_spent))
                next = contest;
        }
        if (!next)
            return;
        progress_show("timing in turns, with %zu still undecided", undecided);
        fight_epoch(next, bench);
        next->seconds_spent += wall_seconds() - start;
    }
}
