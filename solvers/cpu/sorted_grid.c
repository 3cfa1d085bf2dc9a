// sorted-grid: reorders the particles by cell, so that every pass reads memory nearly in order.
#include "solvers/cpu/cell_grid.h"
#include "solvers/cpu/passes.h"

static void *create(const pbf_model *model, size_t count, const pbf_options *options,
                    pbf_host *host) {
    (void)options;
    return sorted_fluid_create(sizeof(sorted_fluid), model, count, 1, host);
}

static bool step(void *solver) {
    run_step(solver, &(step_plan){for_blocks_in_order, sort_by_cell, find_neighbours_in_rows});
    return step_succeeded(solver);
}

const pbf_solver sorted_grid_solver = {
    .version = PBF_INTERFACE_VERSION,
    .size = sizeof(pbf_solver),
    .name = "sorted-grid",
    .description = "particles reordered by cell with a counting sort, on one thread",
    .bytes_per_particle = 220,
    .create = create,
    .load = fluid_load,
    .step = step,
    .read = fluid_read,
    .destroy = sorted_fluid_destroy,
    .describe = fluid_describe,
};
