// Stands in for the compiler's header: AVX-512 from SIMDe, and what SIMDe lacks.
#pragma once
#pragma GCC system_header

#define SIMDE_NO_NATIVE
// The passes take a minute to compile with these inlined by gcc, or not inlined by clang.
#ifdef __clang__
#define EMULATED static inline
#else
#define SIMDE_NO_INLINE
#define EMULATED __attribute__((noinline)) static
#endif
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

typedef simde__mmask16 __mmask16;

// As wrong as the instruction may be: by almost 2^-14, in a direction that varies with the input.
EMULATED __m512 rsqrt14_at_its_worst(__m512 a) {
    for (int lane = 0; lane < 16; lane++) {
        const float value = a[lane];
        uint32_t bits;
        memcpy(&bits, &value, sizeof bits);
        a[lane] = (1 + (bits & 0x100 ? 0x1.fep-15F : -0x1.fep-15F)) / sqrtf(value);
    }
    return a;
}
#undef _mm512_rsqrt14_ps
#define _mm512_rsqrt14_ps rsqrt14_at_its_worst

// SIMDe rounds the product too.
EMULATED __m512 fused_multiply_add(__m512 a, __m512 b, __m512 c) {
    for (int lane = 0; lane < 16; lane++)
        c[lane] = fmaf(a[lane], b[lane], c[lane]);
    return c;
}
#undef _mm512_fmadd_ps
#define _mm512_fmadd_ps fused_multiply_add
#undef _mm512_fnmadd_ps
#define _mm512_fnmadd_ps(a, b, c) fused_multiply_add(-(a), b, c)

#undef _mm512_mask_cmp_ps_mask
#define _mm512_mask_cmp_ps_mask(mask, a, b, how) ((mask)&_mm512_cmp_ps_mask(a, b, how))

#undef _mm512_mask_shuffle_ps
#define _mm512_mask_shuffle_ps(kept, mask, a, b, pick)                                             \
    _mm512_mask_mov_ps(kept, mask, _mm512_shuffle_ps(a, b, pick))
