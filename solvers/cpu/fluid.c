#include "solvers/cpu/fluid.h"

#include <stdlib.h>

void *fluid_create(size_t size, const pbf_model *model, size_t count, pbf_host *host) {
    const size_t block_count = (count + BLOCK_PARTICLES - 1) / BLOCK_PARTICLES;
    fluid *f = calloc(1, size);
    if (f) {
        *f = (fluid){
            .k = step_constants_of(model),
            .host = host,
            .count = count,
            .blocks = calloc(block_count, sizeof(block)),
            .id = calloc(count, sizeof(uint32_t)),
            .x = calloc(count, sizeof(vec3)),
            .v = calloc(count, sizeof(vec3)),
            .u = calloc(count, sizeof(vec3)),
            .omega = calloc(count, sizeof(vec3)),
            .p = calloc(count, sizeof(point)),
            .p_next = calloc(count, sizeof(point)),
        };
        if (f->blocks && f->id && f->x && f->v && f->u && f->omega && f->p && f->p_next) {
            for (size_t first = 0; first < count; first += BLOCK_PARTICLES) {
                block *b = &f->blocks[f->block_count++];
                b->first = first;
                b->count = count - first < BLOCK_PARTICLES ? count - first : BLOCK_PARTICLES;
            }
            return f;
        }
        fluid_destroy(f);
    }
    host->fail(host, "out of memory");
    return NULL;
}

void fluid_destroy(void *solver) {
    fluid *f = solver;
    for (size_t b = 0; b < f->block_count; b++)
        free(f->blocks[b].neighbours);
    free(f->blocks);
    free(f->id);
    free(f->x);
    free(f->v);
    free(f->u);
    free(f->omega);
    free(f->p);
    free(f->p_next);
    free(f);
}

bool fluid_load(void *solver, const pbf_particle *particles) {
    fluid *f = solver;
    for (size_t i = 0; i < f->count; i++) {
        f->id[i] = (uint32_t)i;
        f->x[i] = vec3_of(particles[i].position);
        f->v[i] = vec3_of(particles[i].velocity);
    }
    f->out_of_memory = false;
    return true;
}

bool fluid_read(void *solver, pbf_particle *particles) {
    const fluid *f = solver;
    for (size_t i = 0; i < f->count; i++) {
        const vec3 x = f->x[i], v = f->v[i];
        particles[f->id[i]] = (pbf_particle){{x.x, x.y, x.z}, {v.x, v.y, v.z}};
    }
    return true;
}

bool fluid_describe(void *solver) {
    const fluid *f = solver;
    size_t pairs = 0, longest = 0, candidates = 0;
    for (const block *b = f->blocks; b < f->blocks + f->block_count; b++) {
        pairs += b->list_start[b->count];
        candidates += b->candidates;
        for (size_t lane = 0; lane < b->count; lane++) {
            const size_t length = b->list_start[lane + 1] - b->list_start[lane];
            longest = length > longest ? length : longest;
        }
    }
    f->host->report_number(f->host, PBF_FACT_PAIRS, (double)pairs);
    f->host->report_number(f->host, PBF_FACT_NEIGHBOURS_MAX, (double)longest);
    f->host->report_number(f->host, PBF_FACT_CANDIDATES, (double)candidates);
    f->host->report_number(f->host, PBF_FACT_LIST_BYTES, (double)(pairs * sizeof(uint32_t)));
    return true;
}

bool block_grow(fluid *f, block *b, size_t needed) {
    const size_t capacity = needed + needed / 4 + 256;
    uint32_t *grown = realloc(b->neighbours, capacity * sizeof *grown);
    if (!grown) {
#pragma omp atomic write
        f->out_of_memory = true;
        return false;
    }
    b->neighbours = grown;
    b->capacity = capacity;
    return true;
}
