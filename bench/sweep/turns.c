#include "bench/sweep/turns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench/sweep/forecast.h"
#include "bench/sweep/plan.h"
#include "bench/sweep/progress.h"
#include "common/memory.h"
#include "common/random.h"
#include "common/text.h"
#include "reports/labels.h"
#include "reports/summary.h"

// An interval is tight when it is no wider than this share of the median, about 1.5% either way.
static const double tight_width = 0.03;
// A case that is tight keeps the others company until it has spent this share of its budget.
static const double company_share = 0.25;
// A handful of samples can be tight by luck.
enum { SAMPLES_TO_TRUST = 15, MOST_SAMPLES = 2000 };

static bool can_run(const trial *t) {
    return !t->finished && t->result.status == CASE_OK;
}

static bool is_tight(const result_case *result) {
    double *times = frame_times(result);
    const estimate frame = median_estimate(times, result->sample_count);
    free(times);
    return frame.high - frame.low <= tight_width * frame.value;
}

static size_t samples_promised(const rig *bench) {
    return bench->given->samples ? bench->given->samples : LEAST_SAMPLES;
}

// Without --budget it is less, so that a sweep ends in minutes even where no interval gets tight.
static double sampling_budget(const rig *bench, size_t particles) {
    return isnan(bench->given->budget) ? fmin(1.5 + 30e-6 * (double)particles, bench->budget)
                                       : bench->budget;
}

static double seconds_with_one_more(const trial *t) {
    const double taken = (double)t->result.sample_count;
    return t->sampling_seconds * (taken + 1) / taken;
}

typedef enum { MUST_STOP, HAS_ENOUGH, KEEPS_COMPANY, NEEDS_MORE } appetite;

static appetite appetite_of(const trial *t, const rig *bench) {
    const size_t taken = t->result.sample_count;
    if (!can_run(t))
        return MUST_STOP;
    if (taken < samples_promised(bench))
        return NEEDS_MORE;
    const double budget = sampling_budget(bench, t->result.key.particles);
    if (bench->given->samples || taken == MOST_SAMPLES || seconds_with_one_more(t) > budget)
        return MUST_STOP;
    if (!is_tight(&t->result))
        return NEEDS_MORE;
    if (seconds_with_one_more(t) > company_share * budget)
        return HAS_ENOUGH;
    return taken < SAMPLES_TO_TRUST ? NEEDS_MORE : KEEPS_COMPANY;
}

static const trial *running_baseline(const rig *bench, const trial *trials, size_t count) {
    for (const trial *t = trials; t < trials + count; t++)
        if (can_run(t) && strcmp(t->solver->name, baseline_name(bench->given)) == 0)
            return t;
    return NULL;
}

// Finishes the cases that have failed or have enough, and all of them once none needs more. The
// baseline stays as long as any other, and none outlasts it, so that speedups span the same time.
static bool retire(const rig *bench, trial *trials, size_t count, const turn_observer *observer,
                   problem *error) {
    bool wanted = false, changed = false;
    for (size_t i = 0; i < count; i++)
        wanted = wanted || appetite_of(&trials[i], bench) == NEEDS_MORE;
    const trial *baseline = running_baseline(bench, trials, count);
    wanted = wanted && (!baseline || appetite_of(baseline, bench) != MUST_STOP);
    for (trial *t = trials; t < trials + count; t++)
        if (!t->finished && (!wanted || (t != baseline && appetite_of(t, bench) <= HAS_ENOUGH))) {
            trial_finish(t, bench);
            changed = true;
        }
    return !changed || !observer || observer->on_finished(observer->context, trials, count, error);
}

// A new order in each round, so that no solver always inherits the same one's cache and heat.
static void play_round(trial *trials, size_t count, const stage *set, int round) {
    size_t *order = allocate(count, sizeof *order);
    uint64_t seed = (uint64_t)round;
    for (size_t i = 0; i < count; i++) {
        const size_t other = (size_t)(random_bits(&seed) % (i + 1));
        order[i] = order[other];
        order[other] = i;
    }
    for (size_t i = 0; i < count; i++)
        if (can_run(&trials[order[i]])) {
            progress_show("%s particles: timing, round %d", format_count(set->state.count).text,
                          round + 1);
            trial_sample(&trials[order[i]], set, round);
        }
    free(order);
}

static bool any_can_run(const trial *trials, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (can_run(&trials[i]))
            return true;
    return false;
}

// Prepares the stage, unless the forecasts leave no case for it.
static bool open_stage(const rig *bench, trial *trials, size_t count, int steps, stage *set,
                       problem *error) {
    *set = (stage){0};
    for (trial *t = trials; t < trials + count; t++)
        if (can_run(t))
            forecast_fits_budget(t, bench, steps);
    return !any_can_run(trials, count) ||
           stage_prepare(set, bench, trials->result.key.particles, error);
}

// A long window is not begun unless `steps` fit the budget, since it would look like a hang.
static bool check(trial *t, const rig *bench, stage *set, int steps) {
    if (!can_run(t))
        return false;
    progress_show("%s particles: checking %s", format_count(set->state.count).text,
                  series_label(NULL, &t->result).text);
    return trial_start(t, bench, set) && trial_check_first_steps(t, set) &&
           (t->checked_steps > set->window || fits_budget(t, bench, t->step_seconds, steps)) &&
           trial_check_rest(t, set);
}

bool measure_in_turns(const rig *bench, trial *trials, size_t count, stage *set,
                      const turn_observer *observer, problem *error) {
    // Many --samples may overrun the default budget, but not one that was given.
    const size_t promised = samples_promised(bench);
    const size_t samples =
        isnan(bench->given->budget) && promised > LEAST_SAMPLES ? LEAST_SAMPLES : promised;
    const int steps = (int)samples * (1 + stage_window(bench, trials->result.key.particles));
    if (!open_stage(bench, trials, count, steps, set, error))
        return false;
    for (trial *t = trials; t < trials + count; t++) {
        if (check(t, bench, set, steps))
            fits_budget(t, bench, t->step_seconds, steps);
        if (!retire(bench, trials, count, observer, error))
            return false;
    }
    for (int round = 0; any_can_run(trials, count); round++) {
        play_round(trials, count, set, round);
        if (!retire(bench, trials, count, observer, error))
            return false;
    }
    return true;
}

bool check_in_turn(const rig *bench, trial *trials, size_t count, problem *error) {
    stage set;
    const int steps = 1 + stage_window(bench, trials->result.key.particles);
    const bool fine = open_stage(bench, trials, count, steps, &set, error);
    for (trial *t = trials; fine && t < trials + count; t++) {
        check(t, bench, &set, steps);
        trial_finish(t, bench);
    }
    stage_free(&set);
    return fine;
}

static double sampling_work(const rig *bench, size_t particles) {
    if (!bench->given->samples)
        return 0.7 * sampling_budget(bench, particles);
    const double steps = (double)bench->given->samples * (1 + stage_window(bench, particles));
    return fmin(2e-6 * (double)particles * steps, bench->given->budget);
}

double turns_work(const rig *bench, const trial *trials, size_t count, bool timed) {
    const size_t particles = trials->result.key.particles;
    const double checking = 5e-6 * (double)particles + 0.05;
    const double sampling = sampling_work(bench, particles);
    double work = stage_work(bench, particles);
    for (size_t i = 0; i < count; i++)
        work += can_run(&trials[i]) ? checking + (timed ? sampling : 0) : 0;
    return work;
}
