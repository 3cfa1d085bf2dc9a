// Arithmetic on a point or a direction in each lane.
#pragma once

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
