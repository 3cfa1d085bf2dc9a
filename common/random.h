// SplitMix64: seeded numbers that are the same on every machine.
#pragma once

#include <stdint.h>

static inline uint64_t random_bits(uint64_t *state) {
    uint64_t bits = *state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

// From 0 up to, but not, 1.
static inline double random_uniform(uint64_t *state) {
    return (double)(random_bits(state) >> 11) / 0x1p53;
}
