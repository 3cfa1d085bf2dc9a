#include "bench/sweep/stage.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench/sweep/advance.h"
#include "bench/sweep/caveat.h"
#include "bench/sweep/progress.h"
#include "common/memory.h"
#include "common/text.h"

enum {
    PARTICLES_PER_SETTLING_THREAD = 4000,
    // A window covers about this many particle steps, so that small sizes are long enough to time.
    WINDOW_PARTICLE_STEPS = 16000,
};

static int settling_threads(const rig *bench, size_t count) {
    const int useful = (int)(count / PARTICLES_PER_SETTLING_THREAD) + 1;
    return useful < bench->host.default_threads ? useful : bench->host.default_threads;
}

static bool check_last_step(journey *trip, problem *error) {
    exact_particle *expected = expected_after(trip->state);
    bool fine = journey_advance(trip, trip->steps_planned, error);
    if (fine) {
        const agreement result = measure_agreement(trip->state, expected, trip->state->particles);
        fine =
            result.agrees || fail(error, EXIT_FAILED,
                                  "it %s; if the fluid is crushed, lower --settle", result.reason);
    }
    free(expected);
    return fine;
}

static bool settle_with(const rig *bench, const char *solver, fluid_state *state, bool *blew_up,
                        problem *error) {
    const size_t steps = workload_settle_steps(&bench->work, state->count);
    const pbf_options options = {.threads = settling_threads(bench, state->count)};
    const text_list no_plugins = {.count = 0};
    const worker_source builtins = worker_source_of(THIS_PROGRAM, &no_plugins, &bench->host);
    // The reference is the last resort, and gets all the time that it needs.
    const bool is_reference = strcmp(solver, "reference") == 0;
    const double timeout =
        is_reference ? (double)INFINITY : bench->timeout + 10 + 5e-4 * (double)state->count;
    worker w;
    journey trip = journey_begin(&w, state, steps);
    bool fine = (worker_start(&w, &builtins, options.threads, timeout) &&
                 worker_create(&w, &bench->host, solver, &options, state, NULL) &&
                 worker_load(&w, state, NULL)) ||
                fail(error, EXIT_FAILED, "%s", w.note);
    fine = fine && journey_advance(&trip, steps - 1, error);
    worker_pause(&w);
    fine = fine &&
           (is_reference ? journey_advance(&trip, steps, error) : check_last_step(&trip, error));
    worker_stop(&w);
    *blew_up = trip.blew_up;
    return fine;
}

static bool settle(const rig *bench, size_t count, fluid_state *state, problem *error) {
    // `openmp` gives the same bits on every machine and build, but is too slow for a large state.
    static const char *const settlers[] = {"simd", "openmp", "sorted-grid", "reference"};
    for (size_t i = count <= LARGE_FROM;; i++) {
        bool blew_up = false;
        if (!workload_start(&bench->work, count, state, error))
            return false;
        if (workload_settle_steps(&bench->work, count) == 0 ||
            settle_with(bench, settlers[i], state, &blew_up, error))
            return true;
        state_free(state);
        if (blew_up || i + 1 == COUNT_OF(settlers))
            return fail_within(error, "cannot prepare %zu particles", count);
        caveat(bench->warnings, "%s could not prepare the state (%s); trying %s", settlers[i],
               error->message, settlers[i + 1]);
    }
}

int default_window(size_t count) {
    const size_t window = WINDOW_PARTICLE_STEPS / count;
    return window < 1 ? 1 : window > LONGEST_DEFAULT_WINDOW ? LONGEST_DEFAULT_WINDOW : (int)window;
}

int stage_window(const rig *bench, size_t count) {
    return bench->work.window ? (int)bench->work.window : default_window(count);
}

static void warn_of_weak_check(const stage *set, const rig *bench) {
    const double allowance = tolerance_scale(&set->state.model);
    if (allowance > 20)
        caveat(bench->warnings,
               "in a tank this large the check is %.0f times looser than usual, and may miss a "
               "fault; give a smaller --box, or drop far-off particles",
               allowance);
    else if (set->state.model.vorticity > 0 && !check_sees_vorticity(&set->state, set->expected))
        caveat(bench->warnings,
               "at %s particles vorticity changes so little in a step that the check would pass a "
               "solver without it; verify such a solver on the default workload too",
               format_count(set->state.count).text);
}

bool stage_prepare(stage *set, const rig *bench, size_t count, problem *error) {
    *set = (stage){.window = stage_window(bench, count)};
    if (!settle(bench, count, &set->state, error))
        return false;
    set->expected = expected_after(&set->state);
    warn_of_weak_check(set, bench);
    return true;
}

static void forget_later(stage *set) {
    state_free(&set->later);
    free(set->later_expected);
    set->later_expected = NULL;
}

void stage_free(stage *set) {
    forget_later(set);
    state_free(&set->state);
    free(set->expected);
    set->expected = NULL;
}

const exact_particle *stage_expect(stage *set, const fluid_state *before) {
    const size_t bytes = before->count * sizeof(pbf_particle);
    if (!set->later_expected || memcmp(set->later.particles, before->particles, bytes) != 0) {
        forget_later(set);
        set->later = state_copy(before);
        set->later_expected = expected_after(before);
    }
    return set->later_expected;
}

double stage_work(const rig *bench, size_t count) {
    const double step = count <= LARGE_FROM ? 2e-6 : 0.4e-6;
    return (double)count * (15e-6 + step * (double)workload_settle_steps(&bench->work, count) /
                                        settling_threads(bench, count));
}
