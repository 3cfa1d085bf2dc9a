// The passes over the neighbour lists, with a particle in each lane.
#include "solvers/simd/vector.h"

INLINE wide3 add(wide3 a, wide3 b) {
    return (wide3){a.x + b.x, a.y + b.y, a.z + b.z};
}

INLINE wide3 subtract(wide3 a, wide3 b) {
    return (wide3){a.x - b.x, a.y - b.y, a.z - b.z};
}

INLINE wide3 scale(wide3 a, wide factor) {
    return (wide3){a.x * factor, a.y * factor, a.z * factor};
}

INLINE wide3 add_scaled(wide3 sum, wide3 a, wide factor) {
    return (wide3){multiply_add(a.x, factor, sum.x), multiply_add(a.y, factor, sum.y),
                   multiply_add(a.z, factor, sum.z)};
}

INLINE wide3 add_cross(wide3 sum, wide3 a, wide3 b) {
    return (wide3){multiply_subtract(a.z, b.y, multiply_add(a.y, b.z, sum.x)),
                   multiply_subtract(a.x, b.z, multiply_add(a.z, b.x, sum.y)),
                   multiply_subtract(a.y, b.x, multiply_add(a.x, b.y, sum.z))};
}

INLINE wide length2(wide3 a) {
    return multiply_add(a.z, a.z, multiply_add(a.y, a.y, a.x * a.x));
}

typedef struct {
    const handle *own, *first, *end; // its list
    float *carried;
    const uint32_t *slots, *last_slots;
} group;

INLINE group first_group(const simd_fluid *f, size_t block_index) {
    const block *b = &f->blocks[block_index];
    return (group){.own = b->lists,
                   .first = b->lists + LANES,
                   .end = b->lists + (1 + (size_t)b->slots[0]) * LANES,
                   .carried = f->carried + block_index * 3 * BLOCK_PARTICLES,
                   .slots = b->slots,
                   .last_slots = b->slots + b->groups - 1};
}

INLINE bool next_group(group *g) {
    if (g->slots == g->last_slots)
        return false;
    g->own = g->end;
    g->first = g->own + LANES;
    g->end = g->first + (size_t) * ++g->slots * LANES;
    g->carried += (size_t)3 * LANES;
    return true;
}

INLINE void carry(const group *g, wide3 value) {
    memcpy(g->carried, &value, sizeof value);
}

INLINE wide3 carried(const group *g) {
    return (wide3){load(g->carried), load(g->carried + LANES),
                   load(g->carried + 2 * (size_t)LANES)};
}

// W = density_scale gap^3
INLINE wide gap_at(const step_constants *k, wide distance2) {
    return at_least(k->h2 - distance2, broadcast(0));
}

// G = gradient_scale / 2 slope (pi - pj), where slope = 2 (h - r)^2 / r = 2 (h^2 + r^2) / r - 4 h.
// One Newton step refines 1 / r on the way.
INLINE wide slope_at(const step_constants *k, wide distance2) {
    const wide inverse = rough_inverse_root(distance2), distance = distance2 * inverse;
    const wide twice_correction = multiply_subtract(distance, inverse, broadcast(3));
    const wide slope = multiply_add(multiply_add(broadcast(k->h2), inverse, distance),
                                    twice_correction, broadcast(-4 * k->h));
    return where_between(slope, distance2, k->least_distance2, k->h2);
}

// Adds one wall's B, and returns its b along the inward normal.
INLINE wide wall_term(const step_constants *k, wide distance, wide *density) {
    if (!negative_lanes(distance - k->h))
        return broadcast(0);
    const wide q = at_most(distance * k->inverse_h, broadcast(1)), q2 = q * q;
    wide series = multiply_add(q2, broadcast(35.0F / 256), broadcast(-180.0F / 256));
    series = multiply_add(q2, series, broadcast(378.0F / 256));
    series = multiply_add(q2, series, broadcast(-420.0F / 256));
    series = multiply_add(q2, series, broadcast(315.0F / 256));
    *density += multiply_subtract(q, series, broadcast(0.5F));
    const wide gap2 = (1 - q2) * (1 - q2);
    return gap2 * gap2 * (-315.0F / 256 * k->inverse_h);
}

INLINE wide walls_along(const step_constants *k, int axis, wide at, wide *density) {
    const wide near = wall_term(k, at, density);
    return near - wall_term(k, k->box[axis] - at, density);
}

// Carries lambda_i (b_i + sum of G_ij), the part of the correction that needs no other lambda.
static void compute_lambda(const simd_fluid *f, size_t block_index) {
    const step_constants k = f->k;
    const record *points = f->predicted;
    group g = first_group(f, block_index);
    do {
        const wide3 own = gather(points, g.own).at;
        wide3 sum = {0};
        wide weights = {0}, squares = {0};
        for (const handle *others = g.first; others < g.end; others += LANES) {
            const wide3 apart = subtract(own, gather(points, others).at);
            const wide distance2 = length2(apart);
            const wide gap = gap_at(&k, distance2), slope = slope_at(&k, distance2);
            weights = multiply_add(gap * gap, gap, weights);
            sum = add_scaled(sum, apart, slope);
            squares = multiply_add(slope * distance2, slope, squares);
        }
        const float gradient_scale = k.gradient_scale / 2;
        wide constraint = weights * k.density_scale + (k.self_density - 1);
        wide3 walls;
        walls.x = walls_along(&k, 0, own.x, &constraint);
        walls.y = walls_along(&k, 1, own.y, &constraint);
        walls.z = walls_along(&k, 2, own.z, &constraint);
        sum = add_scaled(walls, sum, broadcast(gradient_scale));
        squares = squares * gradient_scale * gradient_scale;
        const wide lambda = -constraint / (length2(sum) + squares + k.relaxation);
        carry(&g, scale(sum, lambda));
        scatter(f->position, g.own, (wide_record){own, lambda});
    } while (next_group(&g));
}

INLINE wide clamp_along(const step_constants *k, int axis, wide at) {
    return at_most(at_least(at, broadcast(k->low[axis])), broadcast(k->high[axis]));
}

INLINE void move_particles(const simd_fluid *f, size_t block_index, bool derive_velocity) {
    const step_constants k = f->k;
    const record *points = f->position;
    const float ratio_scale = 1 / (0.96F * k.h2);
    group g = first_group(f, block_index);
    do {
        const wide3 own = gather(points, g.own).at;
        wide3 sum = {0};
        for (const handle *others = g.first; others < g.end; others += LANES) {
            const wide_record other = gather(points, others);
            const wide3 apart = subtract(own, other.at);
            const wide distance2 = length2(apart);
            const wide ratio = gap_at(&k, distance2) * ratio_scale;
            const wide ratio3 = ratio * ratio * ratio, ratio6 = ratio3 * ratio3;
            const wide push = multiply_add(ratio6 * k.tensile, ratio6, other.scalar);
            sum = add_scaled(sum, apart, push * slope_at(&k, distance2));
        }
        const wide3 moved = add(own, add_scaled(carried(&g), sum, broadcast(k.gradient_scale / 2)));
        const wide3 at = {clamp_along(&k, 0, moved.x), clamp_along(&k, 1, moved.y),
                          clamp_along(&k, 2, moved.z)};
        scatter(f->predicted, g.own, (wide_record){.at = at});
        if (derive_velocity) {
            const wide3 travelled = subtract(at, gather(f->previous, g.own).at);
            scatter(f->velocity, g.own,
                    (wide_record){.at = scale(travelled, broadcast(k.inverse_dt))});
        }
    } while (next_group(&g));
}

static void correct_positions(const simd_fluid *f, size_t block_index) {
    move_particles(f, block_index, false);
}

static void finish_positions(const simd_fluid *f, size_t block_index) {
    move_particles(f, block_index, true);
}

// Carries omega. The flags are constants, so a term that is switched off costs nothing.
INLINE void smooth_or_curl(const simd_fluid *f, size_t block_index, bool smooth, bool curl) {
    const step_constants k = f->k;
    const record *points = f->predicted, *velocities = f->velocity;
    group g = first_group(f, block_index);
    do {
        const wide3 own = gather(points, g.own).at, velocity = gather(velocities, g.own).at;
        wide3 blend = {0}, omega = {0};
        for (const handle *others = g.first; others < g.end; others += LANES) {
            const wide3 apart = subtract(own, gather(points, others).at);
            const wide3 relative = subtract(gather(velocities, others).at, velocity);
            const wide distance2 = length2(apart), gap = gap_at(&k, distance2);
            if (smooth)
                blend = add_scaled(blend, relative, gap * gap * gap);
            if (curl)
                omega = add_cross(omega, scale(apart, slope_at(&k, distance2)), relative);
        }
        omega = scale(omega, broadcast(k.gradient_scale / 2));
        carry(&g, omega);
        scatter(f->position, g.own, (wide_record){own, square_root(length2(omega))});
        const wide3 smoothed =
            add_scaled(velocity, blend, broadcast(k.viscosity * k.density_scale));
        scatter(f->previous, g.own, (wide_record){.at = smoothed});
    } while (next_group(&g));
}

static void smooth_and_curl(const simd_fluid *f, size_t block_index) {
    if (f->k.confinement == 0)
        smooth_or_curl(f, block_index, true, false);
    else if (f->k.viscosity == 0)
        smooth_or_curl(f, block_index, false, true);
    else
        smooth_or_curl(f, block_index, true, true);
}

static void confine_vorticity(const simd_fluid *f, size_t block_index) {
    const step_constants k = f->k;
    const record *points = f->position;
    group g = first_group(f, block_index);
    do {
        const wide_record own = gather(points, g.own);
        wide3 eta = {0};
        for (const handle *others = g.first; others < g.end; others += LANES) {
            const wide_record other = gather(points, others);
            const wide3 apart = subtract(own.at, other.at);
            eta =
                add_scaled(eta, apart, (other.scalar - own.scalar) * slope_at(&k, length2(apart)));
        }
        eta = scale(eta, broadcast(k.gradient_scale / 2));
        const wide strength = k.confinement / (square_root(length2(eta)) + k.confinement_floor);
        const wide3 velocity =
            add_cross(gather(f->previous, g.own).at, scale(eta, strength), carried(&g));
        scatter(f->velocity, g.own, (wide_record){.at = velocity});
    } while (next_group(&g));
}

const kernel_set IN_THIS_SET(kernels) = {
    .lanes = LANES,
    .find_neighbours = IN_THIS_SET(find_neighbours),
    .compute_lambda = compute_lambda,
    .correct_positions = correct_positions,
    .finish_positions = finish_positions,
    .smooth_and_curl = smooth_and_curl,
    .confine_vorticity = confine_vorticity,
};
