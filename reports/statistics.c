#include "reports/statistics.h"

#include <math.h>
#include <stdlib.h>

static int compare_values(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

void sort_values(double *values, size_t count) {
    if (count > 1)
        qsort(values, count, sizeof *values, compare_values);
}

double median(double *values, size_t count) {
    sort_values(values, count);
    return count ? values[(count - 1) / 2] / 2 + values[count / 2] / 2 : (double)NAN;
}

// The largest rank whose value lies above the true median with a chance of at most `tail`, or 0.
// The number of values below that median is binomial.
static size_t lowest_safe_rank(size_t count, double tail) {
    double log_chance = -(double)count * M_LN2, total = 0;
    for (size_t below = 0; below < count; below++) {
        total += exp(log_chance);
        if (total > tail)
            return below;
        log_chance += log((double)(count - below) / (double)(below + 1));
    }
    return 0;
}

estimate median_estimate(double *values, size_t count) {
    const double middle = median(values, count);
    const size_t rank = lowest_safe_rank(count, 0.025);
    return rank ? (estimate){middle, values[rank - 1], values[count - rank]}
                : (estimate){middle, NAN, NAN};
}
