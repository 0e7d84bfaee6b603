/* Linear maps with exact coefficients, held as straight-line programs. No function changes a map
 * that it takes as const, but its result may share memory with it. */
#ifndef SYMBOLIC_SCHEME_LINEAR_H
#define SYMBOLIC_SCHEME_LINEAR_H

#include "symbolic/base/rational.h"

enum {
    LINEAR_MAX_BITS = 256,     /* of a coefficient's numerator, and of its denominator */
    LINEAR_MAX_TERMS = 500000, /* in a map, with its shared sums written out */
};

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

bool coefficient_fits(Rational coefficient);
/* Fails with FAILURE_LIMIT unless the product fits. */
Rational coefficient_product(Context *ctx, Rational a, Rational b);

/* Appends a term, unless it is zero. */
void linear_form_add(Context *ctx, LinearForm *form, int value, Rational coefficient);

/* A map with so many outputs, all zero so far. */
LinearMap linear_map_zero(Context *ctx, int inputs, int outputs);
/* Appends a step, and returns its value. */
int linear_map_add_step(Context *ctx, LinearMap *map, LinearForm form);
/* Appends an output that is one of the map's values. */
void linear_map_add_output(Context *ctx, LinearMap *map, int value);
/* Appends steps that apply `called` to values of `map`, and returns the values of its outputs. */
const int *linear_map_call(Context *ctx, LinearMap *map, const LinearMap *called,
                           const int *arguments);
/* The same map on `inputs` inputs, among which its input i is number renamed[i]. */
LinearMap linear_map_rename(Context *ctx, const LinearMap *map, int inputs, const int *renamed);
/* The program run backwards, which computes the transposed matrix and shares as much. */
LinearMap linear_map_transpose(Context *ctx, const LinearMap *map);

/* An equal map with no more additions, in which every step has two terms or more and two uses or
 * more, and every form has non-zero terms in order of value, no value twice. */
LinearMap linear_map_tidy(Context *ctx, const LinearMap *map);
/* An equal tidy map without steps. */
LinearMap linear_map_expand(Context *ctx, const LinearMap *map);
/* An equal tidy map in which sums that recur are steps. The same matrix gives the same program. */
LinearMap linear_map_share(Context *ctx, const LinearMap *map);

/* Subtractions count; multiplications by a coefficient do not. */
int linear_map_additions(const LinearMap *map);

#endif
