#include <math.h>
#include <string.h>

#include "bench/commands/commands.h"
#include "bench/sweep/footprint.h"
#include "bench/sweep/plan.h"
#include "bench/sweep/progress.h"
#include "bench/sweep/turns.h"
#include "common/text.h"
#include "reports/grid.h"
#include "reports/labels.h"

static void add_error(text_grid *grid, double error) {
    if (isnan(error))
        grid_add(grid, "%s", "");
    else
        grid_add(grid, "%.1e", error);
}

static void print_checks(const result_run *run) {
    text_grid grid = {0};
    grid_add_column(&grid, "particles", ALIGN_RIGHT);
    grid_add_column(&grid, "solver", ALIGN_LEFT);
    grid_add_column(&grid, "isa", ALIGN_LEFT);
    grid_add_column(&grid, "status", ALIGN_LEFT);
    grid_add_column(&grid, "RMS error", ALIGN_RIGHT);
    grid_add_column(&grid, "max error", ALIGN_RIGHT);
    grid_add_column(&grid, "note", ALIGN_LEFT);
    for (size_t i = 0; i < run->case_count; i++) {
        const result_case *row = &run->cases[i];
        if (i > 0 && row->key.particles != row[-1].key.particles)
            grid_begin_group(&grid);
        grid_add(&grid, "%s", format_count(row->key.particles).text);
        grid_add(&grid, "%s", series_label(run, row).text);
        grid_add(&grid, "%s", row->isa);
        grid_add(&grid, "%s", case_status_names[row->status]);
        add_error(&grid, row->error_rms);
        add_error(&grid, row->error_max);
        grid_add(&grid, "%s", row->note);
    }
    grid_print(stdout, &grid);
    grid_free(&grid);
}

static bool check_sizes(const rig *bench, const plan *cases, result_run *run, problem *error) {
    double work = 0;
    for (size_t size = 0; size < cases->sizes.count; size++)
        work += turns_work(bench, plan_at_size(cases, size), cases->per_size, false);
    progress_begin(work);
    bool fine = true;
    for (size_t size = 0; fine && size < cases->sizes.count; size++) {
        trial *trials = plan_at_size(cases, size);
        progress_begin_part(turns_work(bench, trials, cases->per_size, false));
        fine = check_in_turn(bench, trials, cases->per_size, error);
        for (size_t i = 0; fine && i < cases->per_size; i++)
            run_add_case(run, &trials[i].result);
    }
    progress_clear();
    print_checks(run);
    return fine;
}

// `solver` is NULL for any.
static bool was_checked(const result_run *run, const char *solver, problem *error) {
    for (size_t i = 0; i < run->case_count; i++) {
        const result_case *row = &run->cases[i];
        if (row->status == CASE_OK && (!solver || strcmp(row->key.solver, solver) == 0))
            return true;
    }
    return fail(error, EXIT_NO_VERDICT, "no case%s%s was checked; raise --budget",
                solver ? " of " : "", solver ? solver : "");
}

static bool checked_enough(const settings *given, const result_run *run, problem *error) {
    for (size_t i = 0; i < given->solvers.count; i++)
        if (!was_checked(run, given->solvers.items[i], error))
            return false;
    return was_checked(run, NULL, error);
}

bool command_verify(const settings *given, problem *error) {
    rig bench;
    plan cases = {0};
    result_run run = {0};
    const bool fine = rig_open(&bench, given, error) &&
                      plan_cases(&cases, &bench, &bench.known, SWEEP_SIZES, false, error) &&
                      check_footprint(&bench, plan_at_size(&cases, cases.sizes.count - 1),
                                      cases.per_size, ONE_AT_A_TIME, error) &&
                      check_sizes(&bench, &cases, &run, error) && judge_cases(given, &run, error) &&
                      checked_enough(given, &run, error);
    run_free(&run);
    plan_free(&cases);
    rig_close(&bench);
    return fine;
}
