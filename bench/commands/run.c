#include "bench/commands/commands.h"
#include "bench/sweep/plan.h"
#include "bench/sweep/sweep.h"
#include "reports/terminal.h"

bool command_run(const settings *given, problem *error) {
    result_run run;
    bool fine = run_sweep(given, &run, error);
    if (fine) {
        print_run_table(stdout, &run);
        fflush(stdout);
        if (given->solvers.count && !is_named(given, baseline_name(given)))
            tell("For speedups, add %s to --solvers, or name a --baseline.", baseline_name(given));
        tell("The results%s are in %s", given->no_report ? "" : ", plots and report.html",
             run.folder);
        fine = judge_cases(given, &run, error);
    }
    run_free(&run);
    return fine;
}
