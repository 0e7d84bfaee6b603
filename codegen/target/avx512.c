/* x86-64 with AVX-512, as servers have had it since Skylake. */
#include "codegen/target/target.h"

static bool runs_here(void) {
    return X86_HAS("avx512f") && X86_HAS("avx512vl") && X86_HAS("avx512dq") && X86_HAS("avx512bw");
}

/* The last arguments: every lane, and the current rounding mode. */
#define ALL "-1, 4);"

static const TargetSpelling SPELLINGS[] = {
    {"min", "return _mm512_min_p$S(a, b);", "return __builtin_ia32_minp$S512_mask(a, b, a, " ALL,
     FOR_WIDEST_VECTORS},
    {"max", "return _mm512_max_p$S(a, b);", "return __builtin_ia32_maxp$S512_mask(a, b, a, " ALL,
     FOR_WIDEST_VECTORS},
    {"sqrt", "return _mm512_sqrt_p$S(a);", "return __builtin_ia32_sqrtp$S512_mask(a, a, " ALL,
     FOR_WIDEST_VECTORS},
    {"fma", "return _mm512_fmadd_p$S(a, b, c);",
     "return __builtin_ia32_vfmaddp$S512_mask(a, b, c, " ALL, FOR_WIDEST_VECTORS},
    {"if_at_most", "return _mm512_mask_blend_p$S(_mm512_cmp_p$S_mask(a, b, _CMP_LE_OQ), no, yes);",
     "return __builtin_ia32_blendmp$S_512_mask(no, yes,\n"
     "    __builtin_ia32_cmpp$S512_mask(a, b, 18, -1, 4));",
     FOR_WIDEST_VECTORS},
    {"lanes_below", "return (1U << (n < 0 ? 0 : n < 16 ? n : 16)) - 1;"},
    {"load_first", "return _mm$P_maskz_loadu_p$S($K, p);",
     "return __builtin_ia32_loadup$S$B_mask((const void *)p, ($T){0}, $K);"},
    {"store_first", "_mm$P_mask_storeu_p$S(p, $K, a);",
     "__builtin_ia32_storeup$S$B_mask((void *)p, a, $K);"},
    {0},
};

const Target AVX512_TARGET = {
    .kind = TARGET_AVX512,
    .name = "avx512",
    .public_number = 3,
    .vector_bytes = 64,
    .vector_registers = 32,
    .has_fma = true,
    .has_mask_registers = true,
    .architecture = "__x86_64__",
    .features = "avx512f,avx512vl,avx512dq,avx512bw,fma",
    .feature_bits = 1 << 15 | 7 << 20 | 1 << 14,
    .runs_here = runs_here,
    .header = "immintrin.h",
    /* Clang may split 512-bit vectors unless it is told their width. */
    .clang_attribute = "min_vector_width(512)",
    .mask_type = "unsigned",
    .spellings = SPELLINGS,
    .spelled_like = &AVX2_TARGET,
};
