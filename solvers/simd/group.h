// A pass's walk through the groups of a block, and through the pairs of a group. Records are read
// in an order that the CPU cannot foresee, so each access also prefetches for the next block.
#pragma once

#include "solvers/simd/geometry.h"

enum { GROUP_BYTES = LANES * sizeof(record), CARRIED_PER_BLOCK = 3 * BLOCK_PARTICLES };

typedef struct {
    const handle *own, *first, *end; // its list
    float *carried;
    const block *home;
    size_t number;     // within the block
    size_t next_block; // the handle of its first particle
    const record *points;
    wide_record ahead; // the points of the next vector in the lists
} group;

INLINE group first_group(const simd_fluid *f, size_t block_index, const record *points) {
    const block *b = &f->blocks[block_index];
    return (group){.own = b->lists,
                   .first = b->lists + LANES,
                   .end = b->lists + (1 + (size_t)b->slots[0]) * LANES,
                   .carried = f->carried + block_index * CARRIED_PER_BLOCK,
                   .home = b,
                   .points = points,
                   .ahead = gather(points, b->lists),
                   .next_block = (block_index + 1) * BLOCK_PARTICLES * sizeof(record)};
}

INLINE bool next_group(group *g) {
    if (++g->number == g->home->groups)
        return false;
    g->own = g->end;
    g->first = g->own + LANES;
    g->end = g->first + (size_t)g->home->slots[g->number] * LANES;
    g->carried += (size_t)3 * LANES;
    return true;
}

// Prefetches this group's part of a block's worth of records.
INLINE void prefetch_part(const group *g, const record *records, size_t first) {
    prefetch(records, first + g->number * GROUP_BYTES, GROUP_BYTES);
}

// For an array in which the pass looks up neighbours.
INLINE void prefetch_frontier(const group *g, const record *records) {
    for (size_t layer = 0; layer < 3; layer++)
        prefetch_part(g, records, g->home->frontier[layer]);
}

INLINE wide_record take_own(const group *g, const record *records) {
    prefetch_part(g, records, g->next_block);
    return gather(records, g->own);
}

INLINE void put_own(const group *g, record *records, wide_record values) {
    prefetch_part(g, records, g->next_block);
    scatter(records, g->own, values);
}

INLINE void carry(const group *g, wide3 value) {
    prefetch(g->carried, CARRIED_PER_BLOCK * sizeof(float), sizeof value);
    store(g->carried, value.x);
    store(g->carried + LANES, value.y);
    store(g->carried + 2 * (size_t)LANES, value.z);
}

INLINE wide3 carried(const group *g) {
    prefetch(g->carried, CARRIED_PER_BLOCK * sizeof(float), sizeof(wide3));
    return (wide3){load(g->carried), load(g->carried + LANES),
                   load(g->carried + 2 * (size_t)LANES)};
}

// Each lane's particle i with one of its neighbours j.
typedef struct {
    wide3 towards; // pj - pi
    wide distance2;
    wide scalar; // j's
} pair;

// Starts on the vector after `handles`, which may open the next group's list. From load to sum is
// too long a chain for the CPU to overlap by itself.
INLINE void fetch_ahead(group *g, const handle *handles) {
    prefetch(handles, LIST_LOOKAHEAD, sizeof(wide));
    g->ahead = gather(g->points, handles + LANES);
}

// A pass calls this once for a group, and then take_pair for each vector of its list in turn.
INLINE wide_record take_own_points(group *g) {
    const wide_record own = g->ahead;
    prefetch_frontier(g, g->points);
    fetch_ahead(g, g->own);
    return own;
}

INLINE pair take_pair(group *g, const handle *others, wide3 own) {
    const wide3 towards = subtract(g->ahead.at, own);
    const pair taken = {towards, length2(towards), g->ahead.scalar};
    fetch_ahead(g, others);
    return taken;
}
