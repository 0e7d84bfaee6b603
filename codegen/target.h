/* An instruction set, as the few numbers that code generation needs. */
#ifndef CODEGEN_TARGET_H
#define CODEGEN_TARGET_H

#include <stdbool.h>

typedef enum { TARGET_AVX512, TARGET_AVX2, TARGET_GENERIC, TARGET_COUNT } TargetKind;
typedef enum { REAL_F64, REAL_F32 } RealType;

typedef struct {
    TargetKind kind;
    const char *name;
    int vector_bytes;
    int vector_registers;
    bool has_fma;
} Target;

const Target *target_of(TargetKind kind);
/* The widest target that this CPU runs. */
const Target *target_of_host(void);

int real_bytes(RealType type);
int target_lanes(const Target *target, RealType type);

#endif
