/* The values of pieces, in a page's notation. */
#ifndef SYMBOLIC_SHOW_VALUES_H
#define SYMBOLIC_SHOW_VALUES_H

#include "symbolic/show/page.h"

/* A product, with its sign kept apart so that sums can read "a - b". It is 1 when zeroed. */
typedef struct {
    bool is_negative;
    const char *size; /* NULL for 1 */
} Value;

Value value_of_coefficient(Page *page, Coefficient coefficient);
/* The piece at entry (i, j) of its matrix. */
Value value_of_piece(Page *page, const Piece *piece, Affine i, Affine j);
Value value_multiply(const Page *page, Value a, Value b);
/* Appends the value to a sum, which may be empty. */
void value_add_to(Text *sum, Value value);
const char *value_string(const Page *page, Value value);

/* A number as a factor of a product. Inside a formula, its indices stand for `place`. */
const char *number_string(Page *page, const Expr *number, const Expr *formula, Corner place);
/* A number without free indices, as a divisor. */
const char *divisor_string(Page *page, const Expr *number);

#endif
