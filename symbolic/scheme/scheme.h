/* Bilinear schemes: an m x k by k x n product in `rank` multiplications. With the blocks of A, B
 * and C each numbered row by row, product r is (sum of u[r][i] A_i) (sum of v[r][j] B_j), and
 * C_l is the sum of w[r][l] times product r. */
#ifndef SYMBOLIC_SCHEME_SCHEME_H
#define SYMBOLIC_SCHEME_SCHEME_H

#include "symbolic/scheme/linear.h"

enum {
    SCHEME_MAX_DIMENSION = 32, /* of one level */
    SCHEME_MAX_RANK = 4096,    /* of one level */
    SCHEME_MAX_LEVELS = 16,
};

/* Every Scheme satisfies Brent's equations, and no row of u, v or w is zero. */
typedef struct {
    const char *name;
    int m, k, n, rank;
    const Rational *u, *v, *w; /* rank rows of m k, k n and m n coefficients */
    /* The same with shared sums: blocks of A to factors, blocks of B to factors, products to C.
     * All three are tidy, as linear.h defines it. */
    LinearMap left, right, result;
} Scheme;

/* A tensor product kept as its factors, outermost first. With none, it is the classical product. */
typedef LIST(const Scheme *) SchemeLevels;
typedef LIST(const char *) SchemeFiles;

/* Reads a SCHEME of the command line; docs/schemes.md has the syntax. */
SchemeLevels scheme_resolve(Context *ctx, const char *description);
/* The paths of all files that scheme_resolve reads for it, each once. */
SchemeFiles scheme_files(Context *ctx, const char *description);

int scheme_builtin_count(void);
const char *scheme_builtin_name(int index);
/* Who found it, and when. */
const char *scheme_builtin_credit(int index);
const Scheme *scheme_builtin(Context *ctx, int index);

enum { SCHEME_ORIENTATIONS = 6 };
/* One of the permutations of <m,k,n>; orientation 0 is the scheme itself. */
const Scheme *scheme_permute(Context *ctx, const Scheme *scheme, int orientation);
/* The old dimensions in their new order, such as "knm". */
const char *scheme_orientation_name(int orientation);
/* The <n,k,m> scheme that computes C' = B' A' with the same products. */
const Scheme *scheme_transpose(Context *ctx, const Scheme *scheme);

const Scheme *scheme_classical(Context *ctx, int m, int k, int n);
/* Kemper's tensor product as a single level: `inner` multiplies the blocks of `outer`. */
const Scheme *scheme_tensor(Context *ctx, const Scheme *outer, const Scheme *inner);
/* The tensor product of all levels; without any, <1,1,1>. */
const Scheme *scheme_flatten(Context *ctx, SchemeLevels levels);

typedef enum { SCHEME_M, SCHEME_K, SCHEME_N, SCHEME_AXES } SchemeAxis;
int scheme_extent(const Scheme *scheme, SchemeAxis axis);
/* Two schemes side by side along one dimension; fails unless they agree in the other two. */
const Scheme *scheme_sum(Context *ctx, const Scheme *first, const Scheme *second, SchemeAxis along);

/* Whether the shapes and all coefficients agree, product by product. */
bool scheme_equal(const Scheme *a, const Scheme *b);

/* The sum over the products of |u| |v| |w| in the 2-norm. It multiplies from level to level. */
double scheme_growth(const Scheme *scheme);

/* The figures of a tensor product, found without expanding it. */
typedef struct {
    int64_t m, k, n, rank;
    int64_t additions;       /* of the smallest blocks, level by level and with shared sums */
    int64_t naive_additions; /* with every sum of the expanded product written out */
    double exponent;         /* of the cost when applied recursively; 3 for <1,1,1> */
    double growth;
} SchemeSummary;
SchemeSummary scheme_summarize(Context *ctx, SchemeLevels levels);

#endif
