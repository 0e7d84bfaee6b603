/* The CPU features behind each target, as GCC and LLVM both name them. */
#ifndef CODEGEN_BACKEND_FEATURES_H
#define CODEGEN_BACKEND_FEATURES_H

#include "codegen/target.h"

#ifdef __x86_64__
enum { IS_X86 = true };
#else
enum { IS_X86 = false };
#endif

/* Separated by commas; empty if the target runs everywhere. */
static inline const char *target_features(const Target *target) {
    if (target->kind == TARGET_AVX512) return "avx512f,avx512vl,avx512dq,avx512bw,fma";
    return target->kind == TARGET_AVX2 ? "avx2,fma" : "";
}

#endif
