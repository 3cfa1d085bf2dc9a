// A plug-in that breaks the interface in the way that the variable MISFIT names.
#include <stdlib.h>
#include <string.h>

#include <pbfbench/solver.h>

static bool is(const char *kind) {
    const char *chosen = getenv("MISFIT");
    return chosen && strcmp(chosen, kind) == 0;
}

static bool never_called(void *solver) {
    (void)solver;
    abort();
}

const pbf_solver *pbf_plugin_solver(size_t index) {
    extern const pbf_solver sorted_grid_solver;
    static struct {
        pbf_solver solver;
        void *future[8];
    } offered;
    pbf_solver *solver = &offered.solver;
    *solver = sorted_grid_solver;
    solver->name = is("taken-name") ? "simd" : is("comma") ? "a,b" : "misfit";
    solver->version += is("version");
    solver->step = is("incomplete") ? NULL : solver->step;
    if (is("older")) {
        solver->size = offsetof(pbf_solver, describe);
        solver->describe = never_called;
    }
    if (is("newer"))
        solver->size = sizeof offered;
    if (is("crash"))
        abort();
    return index == 0 && !is("empty") ? solver : NULL;
}
