// Prediction and a stable counting sort by cell. Each thread sorts a range of cells on its own,
// without atomics. The last step left the particles nearly in order, so few blocks concern it.
#include <string.h>

#include "solvers/simd/fluid.h"

typedef int32_t record_mask __attribute__((vector_size(16)));

static record record_of(const float a[3]) {
    return (record){a[0], a[1], a[2], 0};
}

static record choose(record_mask first, record a, record b) {
    return (record)((first & (record_mask)a) | (~first & (record_mask)b));
}

// Both give `bound` for a NaN, which so never reaches a cell number.
static record at_least(record value, record bound) {
    return choose(value > bound, value, bound);
}

static record at_most(record value, record bound) {
    return choose(value < bound, value, bound);
}

static size_t first_block_of(const simd_fluid *f, int thread, int team) {
    return f->block_count * (size_t)thread / (size_t)team;
}

void predict_positions(simd_fluid *f, int thread, int team) {
    const record gravity_step = record_of(f->k.gravity_step);
    const record tank_low = record_of(f->k.low), tank_high = record_of(f->k.high);
    const float dt = f->k.dt;
    const record *position = f->position;
    record *velocity = f->velocity, low = tank_high, high = tank_low;
    const size_t last = smaller(first_block_of(f, thread + 1, team) * BLOCK_PARTICLES, f->count);
    for (size_t i = first_block_of(f, thread, team) * BLOCK_PARTICLES; i < last; i++) {
        const record moved = position[i] + dt * (velocity[i] + gravity_step);
        const record p = at_most(at_least(moved, tank_low), tank_high);
        velocity[i] = p;
        low = at_most(low, p);
        high = at_least(high, p);
    }
    f->shares[thread].low = low;
    f->shares[thread].high = high;
}

// In double, since the search radius is only 0.1% less than the reach of the cells.
static int32_t cell_along(const grid_shape *grid, float value, int axis) {
    const double cell = ((double)value - grid->low[axis]) * grid->cells_per_metre[axis];
    return (int32_t)(cell < 0x1p30 ? cell : 0x1p30);
}

static grid_shape fit_grid(const simd_fluid *f, int team) {
    record low = f->shares[0].low, high = f->shares[0].high;
    for (int thread = 1; thread < team; thread++) {
        low = at_most(low, f->shares[thread].low);
        high = at_least(high, f->shares[thread].high);
    }
    grid_shape grid = {0};
    uint32_t sides[3]; // in radii, and never under 4, so that no search meets a cell twice
    for (int axis = 0; axis < 3; axis++) {
        const uint32_t per_radius = axis == 0 ? CELLS_PER_RADIUS : 1;
        grid.low[axis] = low[axis];
        grid.cells_per_metre[axis] = (double)per_radius * f->k.inverse_h;
        const uint32_t side = (uint32_t)cell_along(&grid, high[axis], axis) / per_radius + 2;
        sides[axis] = side < 4 ? 4 : side;
    }
    while ((double)sides[0] * sides[1] * sides[2] * CELLS_PER_RADIUS > f->most_cells) {
        const int longer = sides[1] > sides[0], longest = sides[2] > sides[longer] ? 2 : longer;
        sides[longest] -= sides[longest] / 4;
        grid.wraps = true;
    }
    grid.row = sides[0] * CELLS_PER_RADIUS;
    grid.layer = grid.row * sides[1];
    grid.cells = grid.layer * sides[2];
    return grid;
}

static uint32_t cell_at(const grid_shape *grid, record p) {
    const uint64_t cell = (uint64_t)cell_along(grid, p[0], 0) +
                          (uint64_t)cell_along(grid, p[1], 1) * grid->row +
                          (uint64_t)cell_along(grid, p[2], 2) * grid->layer;
    return (uint32_t)(grid->wraps ? cell % grid->cells : cell);
}

void assign_cells(simd_fluid *f, int thread, int team) {
    const grid_shape grid = fit_grid(f, team);
    const record *predicted = f->velocity;
    uint32_t *cells = f->unsorted_cell;
    for (size_t b = first_block_of(f, thread, team); b < first_block_of(f, thread + 1, team); b++) {
        const size_t first = b * BLOCK_PARTICLES, last = block_end(f, b);
        uint32_t least = UINT32_MAX, greatest = 0;
        for (size_t i = first; i < last; i++) {
            const uint32_t cell = cells[i] = cell_at(&grid, predicted[i]);
            least = cell < least ? cell : least;
            greatest = cell > greatest ? cell : greatest;
        }
        f->blocks[b].least_cell = least;
        f->blocks[b].greatest_cell = greatest;
        memcpy(f->unsorted_id + first, f->id + first, (last - first) * sizeof(uint32_t));
    }
    if (thread == 0)
        f->grid = grid;
}

// Where a thread's range of cells begins: about where its blocks did, and never before the last.
static uint32_t first_cell_of(const simd_fluid *f, int thread, int team) {
    if (thread == team)
        return f->grid.cells;
    uint32_t first = 0;
    for (int other = 1; other <= thread; other++) {
        const uint32_t cell = f->unsorted_cell[first_block_of(f, other, team) * BLOCK_PARTICLES];
        first = cell > first ? cell : first;
    }
    return first;
}

// Counts the particles in each cell of the range, and returns how many come before it.
static uint32_t count_cells(const simd_fluid *f, uint32_t from, uint32_t to, uint32_t *counts) {
    const uint32_t *cells = f->unsorted_cell;
    size_t before = 0;
    memset(counts + from, 0, (to - from) * sizeof *counts);
    for (size_t b = 0; b < f->block_count; b++) {
        const size_t first = b * BLOCK_PARTICLES, last = block_end(f, b);
        if (f->blocks[b].greatest_cell < from)
            before += last - first;
        else if (f->blocks[b].least_cell < to)
            for (size_t i = first; i < last; i++) {
                if (cells[i] - from < to - from)
                    counts[cells[i]]++;
                else
                    before += cells[i] < from;
            }
    }
    return (uint32_t)before;
}

static void place_particles(const simd_fluid *f, uint32_t from, uint32_t to, uint32_t *next) {
    const uint32_t *cells = f->unsorted_cell;
    uint32_t *order = f->order;
    for (size_t b = 0; b < f->block_count; b++)
        if (f->blocks[b].greatest_cell >= from && f->blocks[b].least_cell < to)
            for (size_t i = b * BLOCK_PARTICLES, last = block_end(f, b); i < last; i++)
                if (cells[i] - from < to - from)
                    order[next[cells[i]]++] = (uint32_t)i;
}

static void reorder(const simd_fluid *fluid, size_t first, size_t last) {
    const simd_fluid f = *fluid; // a copy, which the stores below cannot alias
    for (size_t i = first; i < last; i++) {
        const uint32_t source = f.order[i];
        const record p = f.velocity[source];
        f.predicted[i] = p;
        f.previous[i] = f.position[source];
        f.id[i] = f.unsorted_id[source];
        f.cell[i] = f.unsorted_cell[source];
        for (int axis = 0; axis < 3; axis++)
            f.coordinates[axis][i] = p[axis];
    }
}

void sort_into_cells(simd_fluid *f, int thread, int team) {
    const uint32_t from = first_cell_of(f, thread, team), to = first_cell_of(f, thread + 1, team);
    // A cell's cursor ends where the next cell starts.
    uint32_t *cursors = f->cell_start + 1;
    const uint32_t first = count_cells(f, from, to, cursors);
    uint32_t last = first;
    for (size_t cell = from; cell < to; cell++) {
        const uint32_t count = cursors[cell];
        cursors[cell] = last;
        last += count;
    }
    place_particles(f, from, to, cursors);
    reorder(f, first, last);
    if (thread == 0)
        f->cell_start[0] = 0;
}
