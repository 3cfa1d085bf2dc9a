// naive: every particle tests every other one, so the search grows with n^2.
#include "solvers/cpu/passes.h"

static void find_neighbours(fluid *f, block *b) {
    const float radius2 = f->k.search_radius2;
    const point *p = f->p;
    const size_t count = f->count;
    size_t found = 0;
    for (size_t lane = 0, i = b->first; lane < b->count; lane++, i++) {
        const vec3 own = p[i].at;
        for (size_t j = 0; j < count; j++)
            if (__builtin_expect(within_reach(own, p[j].at, radius2), false) && j != i) {
                if (!block_reserve(f, b, found + 1))
                    return;
                b->neighbours[found++] = (uint32_t)j;
            }
        b->list_start[lane + 1] = found;
    }
    b->candidates = b->count * count;
}

static void *create(const pbf_model *model, size_t count, const pbf_options *options,
                    pbf_host *host) {
    (void)options;
    return fluid_create(sizeof(fluid), model, count, host);
}

static bool step(void *solver) {
    run_step(solver, &(step_plan){for_blocks_in_order, NULL, find_neighbours});
    return step_succeeded(solver);
}

const pbf_solver naive_solver = {
    .version = PBF_INTERFACE_VERSION,
    .size = sizeof(pbf_solver),
    .name = "naive",
    .description = "tests every pair of particles, on one thread",
    .traits = PBF_TRAIT_QUADRATIC,
    .bytes_per_particle = 200,
    .create = create,
    .load = fluid_load,
    .step = step,
    .read = fluid_read,
    .destroy = fluid_destroy,
    .describe = fluid_describe,
};
