/* Seeded trials of the leaves. A scenario describes arrays and an operation; it runs once to emit
 * the code, and then once for each call. Every array lies against a page that faults, and holds NaN
 * wherever its window does not reach. */
#ifndef TESTS_CODEGEN_LEAVES_TRIAL_H
#define TESTS_CODEGEN_LEAVES_TRIAL_H

#include "codegen/leaves/leaves.h"
#include "tests/support/test.h"

/* An IrInt here always has its value, even if it is not `known` to the code. */
typedef struct {
    Window window;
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
} Series;

struct Trial {
    Context *ctx;
    const Series *series;
    Random form;    /* for choices that shape the code; the same in every call */
    Random numbers; /* for sizes, steps and diagonals; the same too if they are bound */
    Random data;
    const Emitter *emitter; /* NULL in a call */
    LeafReport report;      /* the scenario sets it if it needs workspace */
    LIST(int64_t) integers;
    LIST(double) reals;
    LIST(Array *) arrays;
    const void *code;
    int index;
};

typedef enum { BY_ROWS, BY_COLS, SPREAD, TOEPLITZ } Order;
typedef enum { DENSE, LOWER, UPPER, DIAGONAL, NARROW, ANY_BAND, ONE_SIDED, BAND_COUNT } Band;

int64_t trial_choice(Trial *trial, int64_t count);
IrInt trial_int(Trial *trial, int64_t value);
IrInt trial_size(Trial *trial);
/* A real that the code learns at run time. */
const char *trial_real(Trial *trial, double value);
/* "0", "1" or a run-time real, which may be one of those too. */
const char *trial_scalar(Trial *trial, double *value);
/* Random entries in [row0, row1) x [col0, col1). */
Array *trial_array(Trial *trial, IrInt row0, IrInt row1, IrInt col0, IrInt col1, Order order,
                   Band band);
Array *trial_matrix(Trial *trial, IrInt rows, IrInt cols, Order order, Band band);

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
