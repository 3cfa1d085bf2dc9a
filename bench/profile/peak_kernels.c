// The build sets KERNELS, LANES and CHAINS: enough independent sums to hide the latency of every
// FMA unit, and few enough to stay in registers.
#include "bench/profile/peak_kernels.h"

#if LANES == 1
typedef float floats;
#define LANE(vector, lane) (vector)
#else
typedef float floats __attribute__((vector_size(LANES * sizeof(float))));
#define LANE(vector, lane) (vector)[lane]
#endif
typedef uint32_t integers __attribute__((vector_size(LANES * sizeof(uint32_t)), may_alias));

static float multiply_add(float rate, size_t repeats) {
    floats first = {0}, chains[CHAINS];
    for (int lane = 0; lane < LANES; lane++)
        LANE(first, lane) = (float)lane + 1;
#pragma GCC unroll 32
    for (int i = 0; i < CHAINS; i++)
        chains[i] = first + (float)(i * LANES);
    for (size_t repeat = 0; repeat < repeats; repeat++) {
#pragma GCC unroll 32
        for (int i = 0; i < CHAINS; i++)
            chains[i] += chains[i] * rate;
    }
    floats sums = {0};
#pragma GCC unroll 32
    for (int i = 0; i < CHAINS; i++)
        sums += chains[i];
    float sum = 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += LANE(sums, lane);
    return sum;
}

static uint32_t read_words(const void *words, size_t bytes, size_t repeats) {
    enum { SUMS = 8 };
    integers sums[SUMS] = {{0}};
    const integers *end = (const integers *)words + bytes / sizeof(integers);
    for (size_t repeat = 0; repeat < repeats; repeat++) {
        __asm__ volatile("" : : : "memory"); // so that each repeat has to load the words again
        for (const integers *at = words; at < end; at += SUMS) {
#pragma GCC unroll 8
            for (int i = 0; i < SUMS; i++)
                sums[i] += at[i];
        }
    }
#pragma GCC unroll 8
    for (int i = 1; i < SUMS; i++)
        sums[0] += sums[i];
    const integers total = sums[0];
    uint32_t sum = 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += total[lane];
    return sum;
}

#define DEFINE_NAMED(name)                                                                         \
    const peak_kernels name##_peak_kernels = {#name, CHAINS * LANES, multiply_add, read_words}
#define DEFINE(name) DEFINE_NAMED(name)
DEFINE(KERNELS);
