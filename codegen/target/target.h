/* Instruction sets, as data. Each is one file of this folder and one line of TARGETS. */
#ifndef CODEGEN_TARGET_TARGET_H
#define CODEGEN_TARGET_TARGET_H

#include <stdbool.h>
#include <stdint.h>

/* From the widest down. Emitted code takes the first that the CPU runs; every CPU runs the last. */
#define TARGETS(X)                                                                                 \
    X(AVX512, avx512)                                                                              \
    X(AVX2, avx2)                                                                                  \
    X(GENERIC, generic)

#define TARGET_KIND(KIND, name) TARGET_##KIND,
typedef enum { TARGETS(TARGET_KIND) TARGET_COUNT } TargetKind;
/* "|avx512|avx2|generic" */
#define TARGET_ALTERNATIVE(KIND, name) "|" #name
#define TARGET_ALTERNATIVES TARGETS(TARGET_ALTERNATIVE)

typedef enum { REAL_F64, REAL_F32 } RealType;

/* The body in C of a built-in function of the IR. backend/c_builtin.c names the parameters,
 * explains the `$` words, and has a portable body for whatever a target leaves out. LLVM needs
 * none: it chooses instructions from the features. */
typedef struct {
    const char *builtin, *body;
    /* If it differs. GCC reads the header of intrinsics for longer than it compiles a small kernel,
     * so it gets its own built-ins; Clang's change between versions. */
    const char *gcc_body;
    enum { FOR_VECTORS, FOR_WIDEST_VECTORS, FOR_SCALARS } types; /* vectors from 16 bytes up */
} TargetSpelling;

typedef struct Target {
    TargetKind kind;
    const char *name;
    int public_number; /* as `target` in symblock_options: the next from 1, and kept for ever */
    int vector_bytes, vector_registers;
    bool has_fma, has_mask_registers;

    const char *architecture; /* the macro that compilers define for it; NULL for any */
    const char *features;     /* as GCC and LLVM name them, between commas; NULL for none */
    uint32_t feature_bits;    /* the same in libgcc's __cpu_model, which object files read */
    bool (*runs_here)(void);  /* NULL if it runs everywhere */

    const char *header;                          /* of its intrinsics, for Clang */
    const char *gcc_attribute, *clang_attribute; /* for each function, beside the features */
    const char *mask_type;                       /* what "lanes_below" gives */
    const TargetSpelling *spellings;             /* they end with a zeroed one */
    const struct Target *spelled_like;           /* for the others */
} Target;

#define TARGET_DECLARATION(KIND, name) extern const Target KIND##_TARGET;
TARGETS(TARGET_DECLARATION)

#ifdef __x86_64__
#define X86_HAS(feature) (__builtin_cpu_init(), __builtin_cpu_supports(feature))
enum { HOST_IS_X86 = true };
#else
#define X86_HAS(feature) false
enum { HOST_IS_X86 = false };
#endif

const Target *target_of(TargetKind kind);
/* NULL if no target has that number. */
const Target *target_numbered(int public_number);
bool target_runs_here(const Target *target);
/* The widest target that this CPU runs. */
const Target *target_of_host(void);

int real_bytes(RealType type);
int target_lanes(const Target *target, RealType type);

#endif
