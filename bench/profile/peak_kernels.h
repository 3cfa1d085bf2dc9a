// The loops that find a machine's peaks, compiled once for each instruction set.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { READ_GRAIN = 1024 }; // in bytes; what is read is aligned to it, and a multiple of it

typedef struct {
    const char *isa;
    int values; // how many floats multiply_add works on, at two operations each per repeat
    // Takes the values 1, 2, 3 and so on through x += x * rate, and returns their sum.
    float (*multiply_add)(float rate, size_t repeats);
    // Returns the sum of the words, over all repeats.
    uint32_t (*read)(const void *words, size_t bytes, size_t repeats);
} peak_kernels;

// `scalar` has no FMA, like the scalar solvers.
extern const peak_kernels scalar_peak_kernels, portable_peak_kernels, avx2_peak_kernels,
    avx512_peak_kernels, neon_peak_kernels;
