#include "bench/profile/work.h"

#include <math.h>

// Operations for a pair: the difference and its squared length, W, and the length of G.
enum { SEPARATION = 8, WEIGHT = 3, SLOPE = 4 };
enum { SCALAR_BYTES = 4, VECTOR_BYTES = 12, INDEX_BYTES = 4 };

typedef struct {
    double particles, pairs, list_bytes;
} step_size;

typedef struct {
    int flop_per_pair; // 0 for a pass that reads no lists
    int flop_per_particle, bytes_per_particle;
} pass;

static void add_passes(phase_work *work, const step_size *size, int times, pass each) {
    const double bytes =
        each.bytes_per_particle * size->particles + (each.flop_per_pair ? size->list_bytes : 0);
    work->flop += times * (each.flop_per_particle * size->particles +
                           (each.flop_per_pair ? each.flop_per_pair * size->pairs : 0));
    work->bytes += times * bytes;
    work->pass_bytes = fmax(work->pass_bytes, bytes);
}

static void count_velocity(phase_work *work, const step_size *size, const pbf_model *model) {
    const bool smooth = model->viscosity != 0, curl = model->vorticity != 0;
    add_passes(work, size, 1, (pass){0, 6, 3 * VECTOR_BYTES});
    if (smooth || curl)
        add_passes(work, size, 1,
                   (pass){SEPARATION + 3 + smooth * (WEIGHT + 6) + curl * (SLOPE + 15),
                          smooth * 6 + curl * 9,
                          (2 + smooth + curl) * VECTOR_BYTES + curl * SCALAR_BYTES});
    if (curl)
        add_passes(work, size, 1,
                   (pass){SEPARATION + SLOPE + 8, 26, 4 * VECTOR_BYTES + SCALAR_BYTES});
}

void count_work(phase_work work[PHASE_COUNT], const pbf_model *model, size_t particles,
                const search_figures *search) {
    const step_size size = {(double)particles, search->pairs,
                            search->list_bytes >= 0 ? search->list_bytes
                                                    : INDEX_BYTES * search->pairs};
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        work[phase] = phase < PBF_PHASE_TRANSFER ? (phase_work){0} : (phase_work){NAN, NAN, NAN};
    add_passes(&work[PBF_PHASE_PREDICT], &size, 1, (pass){0, 9, 3 * VECTOR_BYTES});
    add_passes(&work[PBF_PHASE_SORT], &size, 1, (pass){0, 6, VECTOR_BYTES + INDEX_BYTES});
    const double search_bytes = VECTOR_BYTES * size.particles + size.list_bytes;
    work[PBF_PHASE_NEIGHBOURS] = (phase_work){SEPARATION * fmax(search->candidates, search->pairs),
                                              search_bytes, search_bytes};
    add_passes(&work[PBF_PHASE_LAMBDA], &size, model->iterations,
               (pass){SEPARATION + WEIGHT + SLOPE + 10, 20, VECTOR_BYTES + SCALAR_BYTES});
    add_passes(&work[PBF_PHASE_DELTA], &size, model->iterations,
               (pass){SEPARATION + WEIGHT + SLOPE + 13, 12, 2 * VECTOR_BYTES + SCALAR_BYTES});
    count_velocity(&work[PBF_PHASE_VELOCITY], &size, model);
}
