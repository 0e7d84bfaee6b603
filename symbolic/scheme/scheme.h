/* Bilinear schemes: an m x k by k x n product in `rank` multiplications. With the blocks of A, B
 * and C each numbered row by row, product r is (sum of u[r][i] A_i) (sum of v[r][j] B_j), and
 * C_l is the sum of w[r][l] times product r. */
#ifndef SYMBOLIC_SCHEME_SCHEME_H
#define SYMBOLIC_SCHEME_SCHEME_H

#include "symbolic/base/rational.h"

typedef struct {
    int value; /* below LinearMap.inputs an input, else step number value - inputs */
    Rational coefficient;
} LinearTerm;
typedef LIST(LinearTerm) LinearForm;

/* A linear map as a straight-line program, so that sums can be shared. A step uses inputs and
 * earlier steps; an output uses any of them. */
typedef struct {
    int inputs;
    LIST(LinearForm) steps, outputs;
} LinearMap;

typedef struct {
    const char *name;
    int m, k, n, rank;
    const Rational *u, *v, *w; /* rank rows of m k, k n and m n coefficients */
    /* The same with shared sums: blocks of A to factors, blocks of B to factors, products to C. */
    LinearMap left, right, result;
} Scheme;

/* A tensor product kept as its factors, outermost first. Without any, it is the classical product. */
typedef LIST(const Scheme *) SchemeLevels;

/* Reads a SCHEME of the command line. Every level has passed Brent's equations. */
SchemeLevels scheme_resolve(Context *ctx, const char *description);

enum { SCHEME_ORIENTATIONS = 6 };
/* One of the permutations of <m,k,n>; orientation 0 is the scheme itself. */
const Scheme *scheme_permute(Context *ctx, const Scheme *scheme, int orientation);
/* The <n,k,m> scheme that computes C' = B' A' with the same products. */
const Scheme *scheme_transpose(Context *ctx, const Scheme *scheme);

/* The sum over the products of |u| |v| |w| in the 2-norm. It multiplies from level to level. */
double scheme_growth(const Scheme *scheme);

int scheme_builtin_count(void);
const char *scheme_builtin_name(int index);

#endif
