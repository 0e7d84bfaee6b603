/* x86-64 with AVX2 and FMA. */
#include "codegen/target/target.h"

static bool runs_here(void) {
    return X86_HAS("avx2") && X86_HAS("fma");
}

static const TargetSpelling SPELLINGS[] = {
    {"min", "return _mm$P_min_p$S(a, b);", "return __builtin_ia32_minp$S$P(a, b);"},
    {"max", "return _mm$P_max_p$S(a, b);", "return __builtin_ia32_maxp$S$P(a, b);"},
    {"sqrt", "return _mm$P_sqrt_p$S(a);", "return __builtin_ia32_sqrtp$S$P(a);"},
    {"sqrt", "__asm__(\"vsqrts$S %0, %0, %0\" : \"+x\"(a)); // leaves errno alone\nreturn a;",
     .types = FOR_SCALARS},
    {"fma", "return _mm$P_fmadd_p$S(a, b, c);", "return __builtin_ia32_vfmaddp$S$P(a, b, c);"},
    {"if_at_most", "return _mm$P_blendv_p$S(no, yes, _mm$P_cmp_p$S(a, b, _CMP_LE_OQ));",
     "return __builtin_ia32_blendvp$S$P(no, yes, __builtin_ia32_cmpp$S$P(a, b, 18));"},
    {"accumulate",
     "#ifndef __clang__\n"
     "__asm__(\"\" : : \"v\"(a), \"v\"(b)); // so GCC keeps the sum in its own register\n"
     "#endif"},
    {"lanes_below", "if (sizeof($W) < sizeof n) n = n < 0 ? 0 : n < $N ? n : $N;\n"
                    "return ($I)(($I){$E(@)} < ($W)n);"},
    {"load_first", "return _mm$P_maskload_p$S(p, (__m$Bi)($K));",
     "if (__builtin_constant_p($A) && $A) return $L(p);\n"
     "return __builtin_ia32_maskloadp$S$P((const void *)p, $K);"},
    {"store_first", "_mm$P_maskstore_p$S(p, (__m$Bi)($K), a);",
     "__builtin_ia32_maskstorep$S$P((void *)p, $K, a);"},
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
    .mask_type = "$I",
    .spellings = SPELLINGS,
};
