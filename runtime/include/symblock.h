/* symblock: matrix formulas compiled to fast kernels at run time.
 *
 * Parse a program once, compile its kernels for the sizes at hand, run them many times, free.
 *
 * Threads: any thread may call any function at any time, on shared objects too, and so may the
 * child of a fork. Programs and kernels never change.
 * Ownership: each object that a function returns is the caller's to free, once, in any order.
 * Arguments are borrowed only for the call. Freeing NULL does nothing.
 * Errors: they are returned. The library never exits or aborts, and it prints only if the
 * environment has SYMBLOCK_VERBOSE=1. */
#ifndef SYMBLOCK_H
#define SYMBLOCK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

#define SYMBLOCK_VERSION_MAJOR 0
#define SYMBLOCK_VERSION_MINOR 1
#define SYMBLOCK_VERSION_PATCH 0

/* Of the library that was loaded, such as "0.1.0". */
const char *symblock_version(void);

/* Statuses. A negative one means that no output was touched. */
enum {
    /* From running a kernel; emitted code returns the same numbers. */
    SYMBLOCK_OK = 0,
    SYMBLOCK_SINGULAR = 1,
    SYMBLOCK_INDEFINITE = 2,
    SYMBLOCK_BAD_SIZE = -1,
    SYMBLOCK_BROKEN_ASSUMPTION = -2,
    SYMBLOCK_BAD_LEADING_DIMENSION = -3,
    SYMBLOCK_OVERLAP = -4,
    SYMBLOCK_NO_MEMORY = -5,
    SYMBLOCK_NULL_OPERAND = -6,
    /* From the library. */
    SYMBLOCK_BAD_INPUT = -100,   /* a program, file, option or argument is at fault */
    SYMBLOCK_PAST_LIMIT = -101,  /* the input is too large or too hard */
    SYMBLOCK_UNAVAILABLE = -102, /* this machine lacks LLVM, or the instruction set asked for */
    SYMBLOCK_INTERNAL_ERROR = -103
};

/* What a status means, in a few words. Never NULL. */
const char *symblock_status_string(int status);

/* Filled in by each function that takes one. Pass NULL to do without. */
typedef struct symblock_error {
    int status;
    char message[2048]; /* names the cause and the place; may have several lines */
} symblock_error;

/* Programs: the checked text of a .sb file. */
typedef struct symblock_program symblock_program;

/* NULL on failure. */
symblock_program *symblock_parse(const char *text, symblock_error *error);
symblock_program *symblock_parse_file(const char *path, symblock_error *error);
void symblock_program_free(symblock_program *program);

/* The name of the kernel at an index from 0, or NULL past the last. It lives with the program. */
const char *symblock_kernel_name(const symblock_program *program, size_t index);

/* Options. Layouts and transposes have the values of CBLAS, whose own names work as well. */
enum { SYMBLOCK_F64, SYMBLOCK_F32 };
enum { SYMBLOCK_ROW_MAJOR = 101, SYMBLOCK_COL_MAJOR = 102 };
enum { SYMBLOCK_NO_TRANS = 111, SYMBLOCK_TRANS = 112, SYMBLOCK_CONJ_TRANS = 113 };
enum { SYMBLOCK_LEAF_AUTO, SYMBLOCK_LEAF_BLAS, SYMBLOCK_LEAF_GENERATED };
enum { SYMBLOCK_REWRITE_SAFE, SYMBLOCK_REWRITE_NONE, SYMBLOCK_REWRITE_ANY };
enum { SYMBLOCK_CHECKS_ON, SYMBLOCK_CHECKS_OFF };
enum {
    SYMBLOCK_TARGET_AUTO,
    SYMBLOCK_TARGET_GENERIC,
    SYMBLOCK_TARGET_AVX2,
    SYMBLOCK_TARGET_AVX512
};

/* Always start from SYMBLOCK_OPTIONS_INIT. Later versions add fields at the end, and tell by
 * struct_size which of them the caller knows. */
typedef struct symblock_options {
    size_t struct_size;
    int type;              /* of every operand's entries */
    int layout;            /* of every matrix operand */
    int leaf;              /* what multiplies the blocks: OpenBLAS or generated vector code */
    int target;            /* the instruction set */
    int threads;           /* 0: as many as OpenBLAS uses at each call */
    int guard;             /* 0: use fast schemes even where entries lose their accuracy */
    int64_t max_workspace; /* bytes; -1: 1.5 times the operands' */
    const char *scheme;    /* as for --scheme, such as "strassen*laderman"; NULL: "auto" */
    int rewrite;           /* how far the formula may be changed, as for --rewrite */
    int checks;            /* whether each call tests its arguments, as for --checks */
} symblock_options;

/* clang-format off */
#define SYMBLOCK_OPTIONS_INIT                                                                      \
    {sizeof(symblock_options), SYMBLOCK_F64, SYMBLOCK_ROW_MAJOR, SYMBLOCK_LEAF_AUTO,               \
     SYMBLOCK_TARGET_AUTO, 0, 1, -1, NULL, SYMBLOCK_REWRITE_SAFE, SYMBLOCK_CHECKS_ON}
/* clang-format on */

/* Kernels: machine code for one kernel of a program. */
typedef struct symblock_kernel symblock_kernel;

typedef struct symblock_size {
    const char *name;
    int64_t value;
} symblock_size;

/* Specialises a kernel to the given sizes; its other sizes stay parameters. `name` may be NULL if
 * the program has one kernel, and `options` for the defaults. A repeated request is answered from
 * a bounded cache. The kernel stays valid until it is freed, whatever becomes of the cache and the
 * program. NULL on failure. */
symblock_kernel *symblock_compile(const symblock_program *program, const char *name,
                                  const symblock_size *sizes, size_t size_count,
                                  const symblock_options *options, symblock_error *error);
void symblock_kernel_free(symblock_kernel *kernel);

/* Runs the kernel and returns a status. Each array is in order of declaration, and may be NULL if
 * it would be empty.
 *   sizes               those that were left unbound
 *   scalars             as doubles, whatever the type
 *   operands            inputs and outputs; the outputs must be writable
 *   leading_dimensions  one for each operand, ignored for a column or a number, and after those
 *                       the stride of each stack; if no size is unbound, NULL stands for arrays
 *                       without padding
 *   work                symblock_workspace bytes of any alignment, or NULL: the kernel allocates */
int symblock_run(const symblock_kernel *kernel, const int64_t *sizes, const double *scalars,
                 const void *const *operands, const int64_t *leading_dimensions, void *work);
size_t symblock_workspace(const symblock_kernel *kernel, const int64_t *sizes);

/* The kernel's own entry, for calls so short that symblock_run would show. Cast it to the type that
 * `symblock emit` declares for the same sizes and options. Valid until the kernel is freed. */
typedef void (*symblock_function)(void);
symblock_function symblock_kernel_function(const symblock_kernel *kernel);

/* What a kernel takes, for callers that learn it at run time. Later versions may add fields. */
enum { SYMBLOCK_SIZE, SYMBLOCK_SCALAR, SYMBLOCK_IN, SYMBLOCK_OUT, SYMBLOCK_INOUT };
typedef struct symblock_parameter {
    const char *name;
    int kind;
    int dimensions;     /* 0 for a size or any number, 1 for a column, 2 for a matrix */
    int64_t rows, cols; /* -1 where it depends on an unbound size */
    int is_stack;       /* of `count` such columns or matrices */
    int64_t count;      /* likewise -1; 1 for what is no stack */
} symblock_parameter;

/* The unbound sizes, then the scalars, then the operands; NULL past the last. It lives with the
 * kernel. */
const symblock_parameter *symblock_kernel_parameter(const symblock_kernel *kernel, size_t index);

/* The plan, as `symblock explain` prints it. NULL on failure. */
enum { SYMBLOCK_TEXT, SYMBLOCK_JSON };
char *symblock_explain(const symblock_kernel *kernel, int format, symblock_error *error);
void symblock_string_free(char *string);

/* Sets how many kernels the cache keeps, 256 at first, and returns the former limit. Those least
 * recently asked for go first; 0 empties the cache and turns it off. */
size_t symblock_set_cache_limit(size_t kernels);

/* C = alpha op(A) op(B) + beta C, with the arguments of cblas_dgemm and cblas_sgemm. These use
 * prebuilt kernels, with the guard on, and never load LLVM. They return a status. */
int symblock_dgemm(int layout, int transpose_a, int transpose_b, int64_t m, int64_t n, int64_t k,
                   double alpha, const double *a, int64_t lda, const double *b, int64_t ldb,
                   double beta, double *c, int64_t ldc);
int symblock_sgemm(int layout, int transpose_a, int transpose_b, int64_t m, int64_t n, int64_t k,
                   float alpha, const float *a, int64_t lda, const float *b, int64_t ldb,
                   float beta, float *c, int64_t ldc);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
