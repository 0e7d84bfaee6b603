/* Seeded trials of the solvers. A scenario describes arrays and an operation; it runs once to emit
 * the code, and then once for each call. Every array lies against a page that faults, and holds NaN
 * wherever its block does not reach. */
#ifndef TESTS_CODEGEN_SOLVERS_TRIAL_H
#define TESTS_CODEGEN_SOLVERS_TRIAL_H

#include "codegen/solvers/solver.h"
#include "tests/support/test.h"

/* An integer as the code knows it, and its value in this call. */
typedef struct {
    Affine code;
    int64_t value;
} Given;

/* The block, and the values of its steps and bounds. */
typedef struct {
    Block block;
    int64_t row_step, col_step, row0, row1, col0, col1, diagonal0, diagonal1;
    double scale;
    void *memory;
    double *before;
    int64_t length, corner;
    bool written;
} Array;

typedef struct Trial Trial;
typedef void Scenario(Trial *trial);

typedef struct {
    Scenario *scenario;
    bool bound;
    int64_t smallest, largest; /* of the sizes */
    int forms, calls;          /* so many functions, each called so often */
    CodegenOptions options;
    bool
        is_small; /* the means of a small kernel, and unbound sizes known to be at most `largest` */
    int64_t stack; /* bytes; 0 for the usual allowance */
} Series;

struct Trial {
    Context *ctx;
    const Series *series;
    Random form;    /* for choices that shape the code; the same in every call */
    Random numbers; /* for sizes, steps and diagonals; the same too if they are bound */
    Random data;
    const Emitter *emitter; /* NULL in a call */
    Affine workspace;       /* the most that its problems have asked for */
    LIST(int64_t) integers;
    LIST(double) reals;
    LIST(Array *) arrays;
    const void *code;
    int index;
};

typedef enum { BY_ROWS, BY_COLS, SPREAD, TOEPLITZ } Order;
typedef enum { DENSE, LOWER, UPPER, DIAGONAL, NARROW, ANY_BAND, ONE_SIDED, BAND_COUNT } Band;

int64_t trial_choice(Trial *trial, int64_t count);
Given given_constant(int64_t value);
Given trial_int(Trial *trial, int64_t value);
Given trial_size(Trial *trial);
/* A real that the code learns at run time. */
Coefficient trial_real(Trial *trial, double value);
/* 0, 1 or a run-time real, which may be one of those too. */
Coefficient trial_scalar(Trial *trial, double *value);
/* Random entries in [row0, row1) x [col0, col1). */
Array *trial_array(Trial *trial, Given row0, Given row1, Given col0, Given col1, Order order,
                   Band band);
Array *trial_matrix(Trial *trial, Given rows, Given cols, Order order, Band band);
/* Bounds its diagonals from below, or from above. */
void array_set_diagonal0(const Trial *trial, Array *array, Given diagonal);
void array_set_diagonal1(const Trial *trial, Array *array, Given diagonal);

/* Writes the code for the problem, with the means of the series. */
void trial_solve(Trial *trial, Problem problem);

bool array_covers(const Array *array, int64_t i, int64_t j);
/* Entries without the scale; 0 where it does not cover them. */
double array_before(const Array *array, int64_t i, int64_t j);
double array_after(const Trial *trial, const Array *array, int64_t i, int64_t j);
void array_set(const Trial *trial, Array *array, int64_t i, int64_t j, double value);
/* Fills it with NaN, to show that it is not read. */
void array_spoil(const Trial *trial, Array *array);

/* Calls the code, and fails if it changed anything but what `written` arrays cover. */
int trial_call(Trial *trial);
/* Fails unless the two agree to a few roundings of `scale`. */
void trial_expect(const Trial *trial, double got, double wanted, double scale, int64_t i,
                  int64_t j);

void series_run(Context *ctx, const Series *series);
/* Runs it for each type, and each target that this CPU has. */
void series_run_everywhere(Context *ctx, Series series);

#endif
