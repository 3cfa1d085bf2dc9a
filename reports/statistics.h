// Statistics that know nothing of cases or runs.
#pragma once

#include <stddef.h>

typedef struct {
    double value, low, high; // with its interval, which is of 95% unless stated
} estimate;

void sort_values(double *values, size_t count);

// Both sort `values`, and give NaN for none.
double median(double *values, size_t count);
// The interval lies between two order statistics, so it holds for any distribution. Under 6 values
// there is none.
estimate median_estimate(double *values, size_t count);
