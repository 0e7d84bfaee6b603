/* Stacks and numbers as a caller passes them. */
#include "tests/runtime/api/fixture.h"

static const char TEXT[] = "size N\nin A[N][2, 2], x[N][2]\nout y[N][2], total\n"
                           "for k in 0:N\n    y[k] = A[k] * x[k]\n    total += y[k][0]\nend\n";

typedef struct {
    double a[2][2], x[2], y[2];
} Record;
enum { RECORD = sizeof(Record) / sizeof(double) };

static symblock_kernel *compiled(Context *ctx) {
    symblock_error error;
    return fixture_own(
        ctx, symblock_compile(fixture_program(ctx, TEXT), NULL, NULL, 0, NULL, &error), &error);
}

static int run(const symblock_kernel *kernel, Record *r, double *y, double *total, int64_t a_stride,
               int64_t y_stride) {
    return symblock_run(kernel, (int64_t[]){3}, NULL, (const void *[]){r->a, r->x, y, total},
                        (int64_t[]){2, 0, 0, 0, a_stride, RECORD, y_stride}, NULL);
}

TEST(fields_of_an_array_of_structs) {
    const symblock_kernel *kernel = compiled(ctx);
    Record r[3] = {
        {{{1, 2}, {3, 4}}, {1, 0}}, {{{5, 6}, {7, 8}}, {0, 1}}, {{{1, 0}, {0, 1}}, {2, 3}}};
    double total = -1;
    CU_ASSERT_EQUAL(run(kernel, r, r->y, &total, RECORD, RECORD), SYMBLOCK_OK);
    CU_ASSERT(r[0].y[1] == 3 && r[1].y[1] == 8 && r[2].y[1] == 3 && total == 1 + 6 + 2);
    CU_ASSERT_EQUAL(run(kernel, r, r->y, &total, 0, RECORD), SYMBLOCK_OK);
    CU_ASSERT(r[2].y[1] == 18 && total == 1 + 2 + 8);
}

TEST(bad_strides_and_overlaps_are_refused) {
    const symblock_kernel *kernel = compiled(ctx);
    Record r[4] = {0};
    double y[8], total;
    CU_ASSERT_EQUAL(run(kernel, r, y, &total, -1, 2), SYMBLOCK_BAD_LEADING_DIMENSION);
    CU_ASSERT_EQUAL(run(kernel, r, y, &total, INT64_MAX, 2), SYMBLOCK_BAD_LEADING_DIMENSION);
    CU_ASSERT_EQUAL(run(kernel, r, y, &total, RECORD, 0), SYMBLOCK_OVERLAP);
    CU_ASSERT_EQUAL(run(kernel, r, y, &total, RECORD, 1), SYMBLOCK_OVERLAP);
    CU_ASSERT_EQUAL(run(kernel, r, y, &y[5], RECORD, 2), SYMBLOCK_OVERLAP);
    CU_ASSERT_EQUAL(run(kernel, r, y, &y[5], RECORD, 3), SYMBLOCK_OK);
    CU_ASSERT_EQUAL(run(kernel, r, &r->y[1], &total, RECORD, RECORD), SYMBLOCK_OVERLAP);
    CU_ASSERT_EQUAL(run(kernel, r, r->y, &total, RECORD, RECORD - 1), SYMBLOCK_OVERLAP);
    CU_ASSERT_EQUAL(run(kernel, r, r[2].x, &total, RECORD, RECORD), SYMBLOCK_OVERLAP);
    CU_ASSERT_EQUAL(run(kernel, r, NULL, &total, RECORD, 2), SYMBLOCK_NULL_OPERAND);
}

TEST(parameters_tell_stacks_and_numbers) {
    const symblock_kernel *kernel = compiled(ctx);
    const symblock_parameter *a = symblock_kernel_parameter(kernel, 1);
    const symblock_parameter *total = symblock_kernel_parameter(kernel, 4);
    CU_ASSERT(a->is_stack && a->count == -1 && a->dimensions == 2 && a->rows == 2);
    CU_ASSERT(!total->is_stack && total->dimensions == 0 && total->kind == SYMBLOCK_OUT);
}
