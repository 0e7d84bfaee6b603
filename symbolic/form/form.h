/* The generic form: one expression for a matrix that holds under every order of its cuts. It is
 * what `show` prints and what the planner lowers.
 *
 * Blocks, structure and formulas are all pieces: a pseudo-function over a region. A sum or a
 * product keeps its operands' pieces apart, as the arguments of a + or x reduction, so the form
 * grows with the number of blocks and never with the number of their orders. An operand's
 * multiplicity at an entry is 1 exactly inside its own region, so reducing is intersecting.
 *
 * Transposes, slices and minors are pushed down to the pieces. Equal forms are one node. Nested
 * sums, products and blocks are flattened up to a bound, past which the inner form stays whole as
 * a PIECE_FORM, so that shared expressions such as A^1024 stay small.
 *
 * That is exact algebra, which `show` uses. Forms that are to be computed are flattened only as far
 * as their Rewrite allows: short of REWRITE_ANY, sums nest as they were written and no scalar but
 * a sign joins another or enters a sum; under REWRITE_NONE, products nest too. */
#ifndef SYMBOLIC_FORM_FORM_H
#define SYMBOLIC_FORM_FORM_H

#include "symbolic/form/region.h"
#include "symbolic/form/rewrite.h"
#include "symbolic/lang/program.h"

typedef struct Form Form;

/* A number that is the same at every entry: `constant` times each factor and over each divisor,
 * which are numbers without a free index. */
typedef struct {
    Rational constant;
    LIST(const Expr *) factors, divisors;
} Coefficient;

/* The place (row_by_i * i + row_by_j * j + row, col_by_i * i + col_by_j * j + col) that entry
 * (i, j) is taken from. A block has steps (1, 0, 0, 1) and a transposed one (0, 1, 1, 0);
 * diag(v), diag(A) and Toeplitz matrices have others. */
typedef struct {
    int64_t row_by_i, row_by_j, col_by_i, col_by_j;
    Affine row, col;
} IndexMap;

typedef enum {
    PIECE_ONES,    /* 1 at every entry; the identity is this on one diagonal */
    PIECE_OPERAND, /* operand's array, as on entry, at the mapped place */
    PIECE_FORM,    /* form at the mapped place */
    PIECE_FORMULA, /* entry, with the indices of formula at the mapped place */
} PieceKind;

/* Only inside its region is a piece defined, or may it be read. */
typedef struct {
    PieceKind kind;
    Region region;
    Coefficient coefficient;
    IndexMap map;
    const Operand *operand;
    const Form *form;
    const Expr *formula; /* an EXPR_FORMULA */
    const Expr *entry;   /* the part of its body that is left inside the region */
} Piece;
typedef LIST(Piece) Pieces;

typedef struct {
    Coefficient coefficient;
    const Form *form;
} FormTerm;

typedef enum {
    FORM_PIECES,   /* disjoint pieces, zero elsewhere */
    FORM_SUM,      /* of terms; a scaled form is a free sum of one term */
    FORM_PRODUCT,  /* of two or more factors */
    FORM_INVERSE,  /* of factors[0]; A \ B is a product that starts with one */
    FORM_CHOLESKY, /* the lower factor of factors[0] */
    FORM_TABLE,    /* factors[0], which has many small pieces, as one array; only when rounded */
} FormKind;

typedef enum {
    SUM_FREE,    /* its terms may be added in any order, like those of an inner product */
    SUM_WRITTEN, /* two or more terms, added from left to right before anything else happens */
    SUM_KEPT,    /* one term, which is computed whole and once, and which nothing looks into */
} SumKind;

struct Form {
    FormKind kind;
    SumKind sum_kind;
    int serial;
    Affine rows, cols;
    Pieces pieces;
    LIST(FormTerm) terms;
    LIST(const Form *) factors;
};

/* The forms of one kernel. */
typedef struct Forms Forms;

/* In exact algebra, where keep() means nothing. */
Forms *forms_new(Context *ctx, const Kernel *kernel);
/* For computing the kernel's outputs in arithmetic that rounds. */
Forms *forms_rounded(Context *ctx, const Kernel *kernel, Rewrite rewrite);
/* In words, how deriving has changed the formulas so far. */
typedef LIST(const char *) Liberties;
Liberties forms_liberties(const Forms *forms);
void forms_note(Forms *forms, const char *liberty);
/* How many pieces form_of_pieces has gone through, which is most of what forms cost. */
int64_t forms_pieces_assembled(const Forms *forms);
/* The form of a matrix expression without free indices. */
const Form *form_derive(Forms *forms, const Expr *matrix);

/* As it is on entry. */
const Form *form_of_operand(Forms *forms, const Operand *operand);
/* The pieces must be disjoint. They are cut to the matrix, and those that are zero are dropped. */
const Form *form_of_pieces(Forms *forms, Affine rows, Affine cols, const Piece *pieces, int count);
/* A free sum. */
const Form *form_add(Forms *forms, const Form *a, const Form *b);
/* A written sum of one or more terms, or a free one under REWRITE_ANY. */
const Form *form_sum(Forms *forms, const FormTerm *terms, int count);
/* Kept, if computing it twice or in parts could round in two ways. */
const Form *form_formed(Forms *forms, const Form *a);
const Form *form_scale(Forms *forms, Coefficient coefficient, const Form *a);
const Form *form_multiply(Forms *forms, const Form *a, const Form *b);
const Form *form_inverse(Forms *forms, const Form *a);
const Form *form_cholesky(Forms *forms, const Form *a);
const Form *form_transpose(Forms *forms, const Form *a);
const Form *form_slice(Forms *forms, const Form *a, Corner corner, Affine rows, Affine cols);
/* a inside the region, zero elsewhere. */
const Form *form_restrict(Forms *forms, const Form *a, Region region);

/* One region outside which a is zero for all sizes: a triangle or a band, where a is one. */
Region form_support(Forms *forms, const Form *a);
/* The piece's region, less what lies outside the support of its form. */
Region piece_support(Forms *forms, const Piece *piece);
/* Whether the form shows it; false means not known. */
bool form_is_zero(const Form *a);
bool form_is_scaled(const Form *a);
bool form_is_identity(Forms *forms, const Form *a);
bool form_is_symmetric(Forms *forms, const Form *a);
bool form_is_semidefinite(Forms *forms, const Form *a);

/* Whether a formula multiplies the first `count` factors of the product by the rest. */
bool form_is_written_as(Forms *forms, const Form *product, int count);

/* A piece that places all of a with its corner at (row, col). */
Piece piece_of_form(Context *ctx, const Form *a, Affine row, Affine col);
/* Where an operand of this structure and shape may differ from zero. */
Region structure_region(Forms *forms, Structure structure, Affine rows, Affine cols);

Coefficient coefficient_of(Context *ctx, int64_t integer);
Coefficient coefficient_multiply(Context *ctx, Coefficient a, Coefficient b);
/* Whether a * b is short, and its constant far from overflow where theirs are. */
bool coefficient_product_fits(Coefficient a, Coefficient b);
/* Whether a * (b * x) may become (a * b) * x. */
bool coefficients_may_merge(const Forms *forms, Coefficient a, Coefficient b);
bool coefficient_is(Coefficient a, int64_t integer);
bool coefficient_is_sign(Coefficient a);
/* A total order; 0 for the same coefficient. */
int coefficient_compare(Coefficient a, Coefficient b);
/* Orders by factors and divisors alone. */
int coefficient_compare_symbols(Coefficient a, Coefficient b);

/* The place that entry (i, j) is taken from. */
Corner index_map_apply(Context *ctx, IndexMap map, Affine i, Affine j);
int index_map_compare(IndexMap a, IndexMap b);
/* Reads `inner` at the place that `outer` gives. */
IndexMap index_map_compose(Context *ctx, IndexMap inner, IndexMap outer);
/* Cuts *region down to the entries that the map takes into `source`. False if their boundaries do
 * not run along the axes. */
bool region_pull_back(Forms *forms, Region source, IndexMap map, Region *region);
/* Whether the steps are (1, 0, 0, 1), or (0, 1, 1, 0). */
bool index_map_is_block(IndexMap map);
bool index_map_is_transposed(IndexMap map);

#endif
