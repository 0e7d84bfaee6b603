#include "codegen/target.h"

static const Target TARGETS[TARGET_COUNT] = {
    {TARGET_AVX512, "avx512", .vector_bytes = 64, .vector_registers = 32, .has_fma = true},
    {TARGET_AVX2, "avx2", .vector_bytes = 32, .vector_registers = 16, .has_fma = true},
    {TARGET_GENERIC, "generic", .vector_bytes = 16, .vector_registers = 16, .has_fma = false},
};

const Target *target_of(TargetKind kind) {
    return &TARGETS[kind];
}

const Target *target_of_host(void) {
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw"))
        return &TARGETS[TARGET_AVX512];
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &TARGETS[TARGET_AVX2];
#endif
    return &TARGETS[TARGET_GENERIC];
}

int real_bytes(RealType type) {
    return type == REAL_F64 ? 8 : 4;
}

int target_lanes(const Target *target, RealType type) {
    return target->vector_bytes / real_bytes(type);
}
