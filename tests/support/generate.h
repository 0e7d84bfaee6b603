/* Random well-shaped kernels over the whole language, and random sizes that they allow. */
#ifndef TESTS_SUPPORT_GENERATE_H
#define TESTS_SUPPORT_GENERATE_H

#include "symbolic/lang/affine.h"
#include "tests/support/test.h"

/* What a kernel may hold beside sums, products, transposes and scalars. */
enum {
    WITH_BLOCKS = 1,
    WITH_STRUCTURE = 2,
    WITH_SLICES = 4,
    WITH_FORMULAS = 8,
    WITH_SOLVES = 16,
    WITH_STATEMENTS = 32,  /* lets, inout operands and several assignments */
    WITH_EVERYTHING = 63,  /* that has an exact value */
    WITH_FUNCTIONS = 1024, /* entry-wise ones, norms, determinants and those of the user */
};

/* A free size, or a cut that lies between 0 and an extent in earlier sizes. */
typedef struct {
    const Variable *variable;
    bool is_cut;
    Affine extent;
} GeneratedSize;

typedef struct {
    const char *text;
    LIST(GeneratedSize) sizes;
} Generated;

/* Expressions nest up to `depth`; 3 gives a few lines. What it solves with is well conditioned on
 * the inputs of naive_new. */
Generated generate_kernel(Context *ctx, Random *random, const char *name, int depth, int features);

/* The text of a kernel with stacks, vars, parts, loops, branches and sums of matrices. */
const char *generate_algorithm(Context *ctx, Random *random);

/* Settings such as "m=3,n=0,q1=2,alpha=0", with free sizes up to `largest`. Empty extents, equal
 * cuts and scalars of 0 and 1 are frequent. Sizes that `fixed` sets keep their values; it must set
 * the first few, as generate_prefix does, and may be NULL. */
const char *generate_settings(Context *ctx, Random *random, const Generated *kernel,
                              int64_t largest, const char *fixed);
/* The first `count` of the settings. */
const char *generate_prefix(Context *ctx, const char *settings, int count);

#endif
