#include "solvers/simd/fluid.h"

_Alignas(CACHE_LINE) int32_t compress_steps[256][8];

__attribute__((constructor)) static void fill_compress_steps(void) {
    for (int chosen = 0; chosen < 256; chosen++)
        for (int lane = 0, kept = 0; lane < 8; lane++)
            if (chosen >> lane & 1) {
                compress_steps[chosen][kept] = (lane - kept) * (int)sizeof(record);
                kept++;
            }
}
