/* The meaning of checked expressions, computed densely in long double, straight from the
 * definitions. It shares nothing with the compiler past the parser. */
#ifndef TESTS_SUPPORT_NAIVE_H
#define TESTS_SUPPORT_NAIVE_H

#include "symbolic/lang/program.h"
#include "tests/support/rounding.h"

/* `scale` is what the value would be if nothing cancelled: rounding errors are a small multiple of
 * it times the unit round-off, in whatever order a formula is evaluated. */
typedef struct {
    long double value, scale;
} Real;

/* By rows; a number is 1 x 1. */
typedef struct {
    int64_t rows, cols;
    Real *entries;
} Dense;

static inline Real *dense_at(Dense a, int64_t i, int64_t j) {
    return &a.entries[i * a.cols + j];
}

Dense dense_new(Context *ctx, int64_t rows, int64_t cols);

typedef struct {
    Context *ctx;
    const Kernel *kernel;
    Valuation values; /* the sizes, and the indices in scope */
    double *scalars;  /* by position */
    Dense *operands;  /* by position, as on entry */
    Dense *known;     /* by serial */
    bool broke_down;  /* on a singular or indefinite matrix */
    /* The most that cancellation has shrunk a pivot by; near 1 / round-off, a matrix is singular
     * for all that a kernel can tell. */
    long double pivot_loss;
    /* If set, each operation is rounded so, in the order written, and scales mean nothing. */
    Rounding *rounding;

    /* Of a kernel with statements. The members of a stack lie one below the other. */
    Dense *memory;             /* the operands by position, and then the vars */
    int first_serial;          /* of the statement in hand */
    long double largest_scale; /* of any value that was assigned */
} Naive;

/* Settings are written "m=3,n=4,alpha=0.5". False if they do not name it. */
bool setting_of(const char *settings, const char *name, double *value);

/* Inputs for the kernel: the sizes and scalars of the settings, and otherwise random values that
 * a float holds exactly. If the kernel solves, each square operand has a dominant diagonal. */
Naive *naive_new(Context *ctx, const Kernel *kernel, const char *settings, Random *random);
/* The same inputs, with nothing evaluated yet. */
Naive *naive_with_rounding(const Naive *inputs, Rounding *rounding);
/* Whether it solves, inverts or factors. */
bool naive_solves(Context *ctx, const Kernel *kernel);
/* Fails on an index that is out of range. Set the inputs before the first call. */
Dense naive_evaluate(Naive *naive, const Expr *expr);
/* What a written operand holds when the kernel has run. */
Dense naive_result(Naive *naive, const Operand *operand);
/* Entry (i, j) of an EXPR_OPERAND in a statement. */
Real naive_read(Naive *naive, const Expr *window, int64_t i, int64_t j);
/* The statement in hand is to evaluate its nodes anew, as far as this serial. */
void naive_forget(Naive *naive, int end_serial);
/* Whether entry (i, j) is within what the structure word covers. */
bool naive_is_stored(const Naive *naive, const Operand *operand, int64_t i, int64_t j);
/* By position: whether the outputs use the operand other than in terms scaled by 0. */
const bool *naive_operands_read(Naive *naive);

#endif
