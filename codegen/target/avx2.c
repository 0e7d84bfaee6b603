/* x86-64 with AVX2 and FMA. */
#include "codegen/target/target.h"

static bool runs_here(void) {
    return X86_HAS("avx2") && X86_HAS("fma");
}

static const TargetSpelling SPELLINGS[] = {
    {"min", "return _mm$P_min_p$S(a, b);"},
    {"max", "return _mm$P_max_p$S(a, b);"},
    {"abs", "return _mm$P_andnot_p$S(_mm$P_set1_p$S(-0.0$F), a);"},
    {"sqrt", "return _mm$P_sqrt_p$S(a);"},
    {"fma", "c = _mm$P_fmadd_p$S(a, b, c);\n"
            "#ifndef __clang__\n"
            "__asm__(\"\" : : \"v\"(a), \"v\"(b)); // so GCC keeps the sum in its own register\n"
            "#endif\n"
            "return c;"},
    {"splat", "return _mm$P_set1_p$S(x);"},
    {"load", "return _mm$P_loadu_p$S(p);"},
    {"store", "_mm$P_storeu_p$S(p, a);"},
    {"lanes_below", "return _mm$P_cmpgt_epi64(_mm$P_set1_epi64x(n), (__m$Bi){$E(@)});",
     "int count = n < 0 ? 0 : n < $N ? (int)n : $N;\n"
     "return _mm$P_cmpgt_epi32(_mm$P_set1_epi32(count), _mm$P_setr_epi32($E(@)));"},
    {"load_first", "return _mm$P_maskload_p$S(p, $K);"},
    {"store_first", "_mm$P_maskstore_p$S(p, $K, a);"},
    {0},
};

const Target AVX2_TARGET = {
    .kind = TARGET_AVX2,
    .name = "avx2",
    .public_number = 2,
    .vector_bytes = 32,
    .vector_registers = 16,
    .has_fma = true,
    .architecture = "__x86_64__",
    .features = "avx2,fma",
    .feature_bits = 1 << 10 | 1 << 14,
    .runs_here = runs_here,
    .header = "immintrin.h",
    .mask_type = "__m$Bi",
    .spellings = SPELLINGS,
};
