// openmp: the sorted grid with every phase shared by one team per step. No sum crosses threads,
// so it gives the bits of sorted-grid at any thread count.
#include <omp.h>

#include "solvers/cpu/cell_grid.h"
#include "solvers/cpu/passes.h"

typedef struct {
    sorted_fluid grid;
    int threads, team, chunk_blocks;
    omp_sched_t schedule;
} shared_fluid;

static void for_blocks_in_team(fluid *f, block_pass *pass) {
#pragma omp for schedule(runtime)
    for (size_t b = 0; b < f->block_count; b++)
        pass(f, &f->blocks[b]);
}

// Enough pieces to even out the load, and few enough that threads seldom share cache lines.
static int default_dynamic_chunk(size_t blocks, int threads) {
    const size_t chunk = blocks / (16 * (size_t)threads);
    return chunk < 1 ? 1 : chunk > 32 ? 32 : (int)chunk;
}

static void *create(const pbf_model *model, size_t count, const pbf_options *options,
                    pbf_host *host) {
    shared_fluid *shared =
        sorted_fluid_create(sizeof *shared, model, count, options->threads, host);
    if (!shared)
        return NULL;
    shared->threads = shared->team = options->threads;
    shared->schedule = options->schedule == PBF_SCHEDULE_STATIC   ? omp_sched_static
                       : options->schedule == PBF_SCHEDULE_GUIDED ? omp_sched_guided
                                                                  : omp_sched_dynamic;
    shared->chunk_blocks = (options->chunk + BLOCK_PARTICLES - 1) / BLOCK_PARTICLES;
    if (options->chunk == 0 && shared->schedule == omp_sched_dynamic)
        shared->chunk_blocks =
            default_dynamic_chunk(shared->grid.fluid.block_count, options->threads);
    return shared;
}

static bool step(void *solver) {
    shared_fluid *shared = solver;
    omp_set_schedule(shared->schedule, shared->chunk_blocks);
#pragma omp parallel num_threads(shared->threads)
    {
#pragma omp master
        shared->team = omp_get_num_threads();
        run_step(solver, &(step_plan){for_blocks_in_team, sort_by_cell, find_neighbours_in_rows});
    }
    return step_succeeded(solver);
}

static bool describe(void *solver) {
    const shared_fluid *shared = solver;
    pbf_host *host = shared->grid.fluid.host;
    host->report_number(host, PBF_FACT_THREADS, shared->team);
    return fluid_describe(solver);
}

const pbf_solver openmp_solver = {
    .version = PBF_INTERFACE_VERSION,
    .size = sizeof(pbf_solver),
    .name = "openmp",
    .description = "the sorted grid with OpenMP in every phase",
    .traits = PBF_TRAIT_THREADED | PBF_TRAIT_SCHEDULED,
    .bytes_per_particle = 220,
    .create = create,
    .load = fluid_load,
    .step = step,
    .read = fluid_read,
    .destroy = sorted_fluid_destroy,
    .describe = describe,
};
