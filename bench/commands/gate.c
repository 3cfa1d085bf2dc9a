#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench/commands/commands.h"
#include "bench/gate/gate_folder.h"
#include "bench/sweep/footprint.h"
#include "bench/sweep/progress.h"
#include "bench/sweep/record.h"
#include "common/clock.h"
#include "common/files.h"
#include "common/memory.h"
#include "common/text.h"
#include "reports/record.h"
#include "reports/store.h"
#include "reports/verdict_output.h"

#define GATE_SIZES ((count_list){{2000}, 1})
static const double default_gate_seconds = 50;

// Samples are kept short, so that a burst of load spoils few pairs, or both halves of a pair.
enum { GATE_WINDOW_DIVISOR = 4 };

typedef struct {
    rig bench;
    catalogue base;
    plan old_cases, new_cases;
    stage stages[MOST_LIST_ITEMS];
    duel *duels;
    size_t duel_count;
    result_run run; // its folder and record
} gate;

static bool open_base(gate *g, problem *error) {
    const settings *given = g->bench.given;
    const text_list *plugins = given->base_plugins.count ? &given->base_plugins : &given->plugins;
    return catalogue_open(&g->base, given->base, plugins, &g->bench.host, error) ||
           fail_within(error, "--base must be a pbfbench program, and %s does not work as one",
                       given->base);
}

// A named solver may be missing from one build, but not from both.
static bool check_named_solvers(const gate *g, problem *error) {
    for (size_t i = 0; i < g->bench.known.count + g->bench.given->solvers.count; i++) {
        const size_t known = g->bench.known.count;
        const char *name =
            i < known ? g->bench.known.solvers[i].name : g->bench.given->solvers.items[i - known];
        const solver_entry *old_solver = catalogue_find(&g->base, name);
        if (!is_named(g->bench.given, name) || (old_solver && old_solver->status == CASE_OK))
            continue;
        const solver_entry *solver = catalogue_require(&g->bench.known, name, error);
        if (!solver || !require_available(solver, error))
            return false;
    }
    return true;
}

// Unless the flags chose it, a block size is the build's own choice, and may be what changed.
static bool same_case(const trial *a, const trial *b) {
    return strcmp(a->solver->name, b->solver->name) == 0 &&
           a->options.threads == b->options.threads &&
           a->options.block_size == b->options.block_size;
}

static void pair_up_size(gate *g, size_t size) {
    const size_t first = g->duel_count;
    for (size_t i = 0; i < g->new_cases.per_size; i++)
        g->duels[g->duel_count++] =
            (duel){.new_build = plan_at_size(&g->new_cases, size) + i, .set = &g->stages[size]};
    for (size_t i = 0; i < g->old_cases.per_size; i++) {
        trial *old_build = plan_at_size(&g->old_cases, size) + i;
        size_t at = first;
        while (at < first + g->new_cases.per_size && !same_case(g->duels[at].new_build, old_build))
            at++;
        if (at == first + g->new_cases.per_size) {
            at = g->duel_count++;
            g->duels[at].set = &g->stages[size];
        }
        g->duels[at].old_build = old_build;
    }
}

static bool plan_duels(gate *g, problem *error) {
    if (!plan_cases(&g->new_cases, &g->bench, &g->bench.known, GATE_SIZES, true, error) ||
        !plan_cases(&g->old_cases, &g->bench, &g->base, GATE_SIZES, true, error) ||
        !check_named_solvers(g, error))
        return false;
    const size_t sizes = g->new_cases.sizes.count;
    g->duels = allocate(sizes * (g->new_cases.per_size + g->old_cases.per_size), sizeof(duel));
    for (size_t size = 0; size < sizes; size++)
        pair_up_size(g, size);
    return check_footprint(&g->bench, plan_at_size(&g->new_cases, sizes - 1), g->new_cases.per_size,
                           TWO_AT_A_TIME, error);
}

static bool open_folder(gate *g, problem *error) {
    g->run.folder = output_folder(g->bench.given);
    if (!store_claim(g->run.folder, false, error))
        return false;
    g->run.record = record_conditions(&g->bench, g->new_cases.trials, g->new_cases.per_size);
    json_object_set_new(g->run.record, "base",
                        json_pack("{s:O?, s:o}", "build", g->base.build, "plugins",
                                  plugins_record(g->base.plugins)));
    return true;
}

static bool measure(gate *g, double deadline, problem *error) {
    progress_begin(g->bench.budget);
    progress_begin_part(g->bench.budget);
    for (size_t size = 0; size < g->new_cases.sizes.count; size++) {
        stage *set = &g->stages[size];
        if (!stage_prepare(set, &g->bench, g->new_cases.sizes.items[size], error))
            return false;
        if (!g->bench.work.window)
            set->window = (set->window + GATE_WINDOW_DIVISOR - 1) / GATE_WINDOW_DIVISOR;
    }
    size_t open = 0;
    for (size_t i = 0; i < g->duel_count; i++) {
        progress_show("checking case %zu of %zu", i + 1, g->duel_count);
        duel_check(&g->duels[i], &g->bench);
        open += duel_is_open(&g->duels[i]);
    }
    for (size_t i = 0; i < g->duel_count; i++)
        g->duels[i].test = paired_begin(g->bench.given->threshold, open);
    fight_duels(g->duels, g->duel_count, &g->bench, deadline);
    return true;
}

static void add_remarks(const gate *g, comparison *all) {
    comparison_remark(
        all,
        "The builds took turns. A change comes from pairs of samples, so it is steadier than the "
        "two medians. With %g%% confidence, no interval lies wholly above the true change.",
        100 * (1 - PAIRED_ERROR));
    const char *old_commit = json_text_at(g->base.build, "commit");
    const char *new_commit = json_text_at(g->bench.known.build, "commit");
    if (strcmp(old_commit, new_commit) != 0)
        comparison_remark(all, "The base is commit %s, and this build %s.", old_commit, new_commit);
    static const char *const build_facts[] = {"compiler", "type", "flags"};
    for (size_t i = 0; i < COUNT_OF(build_facts); i++) {
        const char *old_fact = json_text_at(g->base.build, build_facts[i]);
        const char *new_fact = json_text_at(g->bench.known.build, build_facts[i]);
        if (strcmp(old_fact, new_fact) != 0)
            comparison_remark(all, "The builds differ in their %s: %s against %s.", build_facts[i],
                              old_fact, new_fact);
    }
    const json_t *base = json_object_get(g->run.record, "base");
    if (!*record_difference(base, g->run.record, "build").text && same_plugins(base, g->run.record))
        comparison_remark(all, "Both sides are the very same build.");
    for (size_t i = 0; i < json_array_size(g->bench.warnings); i++)
        comparison_remark(all, "Warning: %s",
                          json_string_value(json_array_get(g->bench.warnings, i)));
    bool ran_short = false;
    for (size_t i = 0; i < g->duel_count; i++)
        ran_short |= all->cases[i].outcome == VERDICT_UNDECIDED && duel_is_open(&g->duels[i]);
    if (ran_short)
        comparison_remark(all,
                          "An undecided case needs more than the --budget of %g s, or a "
                          "change that lies farther from the threshold.",
                          g->bench.budget);
}

static bool report(gate *g, problem *error) {
    const settings *given = g->bench.given;
    comparison all = {.command = "gate",
                      .old_name = given->base,
                      .new_name = given->label ? given->label : "this build",
                      .threshold = given->threshold};
    for (duel *contest = g->duels; contest < g->duels + g->duel_count; contest++) {
        case_comparison *compared =
            comparison_add(&all, &g->run, contest->old_build ? &contest->old_build->result : NULL,
                           contest->new_build ? &contest->new_build->result : NULL);
        duel_conclude(contest, compared);
    }
    add_remarks(g, &all);
    print_comparison(stdout, &all);
    fflush(stdout);
    const bool saved =
        write_gate_folder(g->run.folder, g->run.record, &all, g->duels, g->duel_count, error);
    if (saved)
        tell("The samples are in %s", g->run.folder);
    const bool passed = write_comparison_files(&all, given->markdown, given->junit, error) &&
                        saved && comparison_conclude(&all, error);
    comparison_free(&all);
    return passed;
}

static void gate_free(gate *g) {
    for (size_t i = 0; i < g->duel_count; i++)
        paired_free(&g->duels[i].test);
    for (size_t size = 0; size < g->new_cases.sizes.count; size++)
        stage_free(&g->stages[size]);
    free(g->duels);
    plan_free(&g->old_cases);
    plan_free(&g->new_cases);
    catalogue_free(&g->base);
    run_free(&g->run);
    rig_close(&g->bench);
}

bool command_gate(const settings *given, problem *error) {
    if (!given->base)
        return fail(error, EXIT_BAD_INPUT, "gate needs --base, the pbfbench to compare against");
    const double start = wall_seconds();
    gate g = {0};
    bool fine = (!given->markdown || check_writable(given->markdown, error)) &&
                (!given->junit || check_writable(given->junit, error)) &&
                rig_open(&g.bench, given, error);
    g.bench.budget = isnan(given->budget) ? default_gate_seconds : given->budget;
    fine = fine && open_base(&g, error) && plan_duels(&g, error) && open_folder(&g, error) &&
           measure(&g, start + g.bench.budget, error);
    progress_clear();
    fine = fine && report(&g, error);
    gate_free(&g);
    return fine;
}
