/* The value of a generic form at the inputs of a naive evaluator. Reading a piece outside its
 * source, or where a structure word stores nothing, is a failure. */
#ifndef TESTS_SUPPORT_FORM_VALUES_H
#define TESTS_SUPPORT_FORM_VALUES_H

#include "symbolic/base/table.h"
#include "symbolic/form/form.h"
#include "tests/support/naive.h"

/* Start one as `FormValues values = {.naive = naive};`. */
typedef struct {
    Naive *naive;
    Table known;
} FormValues;

/* Only `value` is set in the entries. */
Dense form_value(FormValues *values, const Form *form);
long double piece_value(FormValues *values, const Piece *piece, int64_t i, int64_t j);
bool region_holds(const Naive *naive, Region region, int64_t i, int64_t j);
/* Whether a result is the expected one, but for rounding. */
bool is_close(long double result, long double expected, long double scale);

#endif
