/* The table that makes equal forms one node, and what the files of this folder share. */
#ifndef SYMBOLIC_FORM_STORE_H
#define SYMBOLIC_FORM_STORE_H

#include "symbolic/base/table.h"
#include "symbolic/form/form.h"

/* Flattening stops at these sizes. */
enum { FLAT_PIECES = 1024, FLAT_TERMS = 256, FLAT_FACTORS = 16 };

typedef struct FormNode FormNode;
struct FormNode {
    Form form;
    FormNode *next; /* of the same hash */
    uint64_t hash;
    int depth;
    int weight;         /* its size as a tree, saturated */
    bool has_product;   /* or a solve or a factorisation, anywhere in it */
    int written_fronts; /* of a product: bit k is set if a formula splits it after k factors */
    const Form *transpose;
    const Region *support;
    bool is_expanded;
    const Form *expansion; /* with its products multiplied out; NULL if that is long */
};

struct Forms {
    Context *ctx;
    const Facts *facts;
    Rewrite rewrite;
    bool is_rounded;
    Liberties liberties;
    Table nodes; /* by hash */
    int node_count;
    int64_t pieces_assembled;
    const Form **derived;       /* by Expr.serial */
    Coefficient **coefficients; /* likewise */
    const bool *is_corrected;   /* likewise; see find_corrected */
    Table numbers;              /* by their text: the one expression that stands for equal ones */
};

/* The node equal to a draft, whose lists must be in their canonical order and stay alive. */
const Form *form_intern(Forms *forms, Form draft);
/* Where what is known about a form is remembered. */
FormNode *form_node(const Form *form);
/* Whether a may be rebuilt all the way down. Shared subexpressions can make that exponential. */
bool form_is_light(const Form *a);

#define NUMBER_MOVED "number moved within its chain of products"
/* By Expr.serial, the matrices that the outputs use both as a term and as a factor. */
const bool *find_corrected(Context *ctx, const Kernel *kernel);

/* a + b or a - b, as the expression says, from the forms of its arguments. */
const Form *form_of_addition(Forms *forms, const Expr *addition, const Form *a, const Form *b);
const Form *form_keep(Forms *forms, const Form *a);
const Form *form_zero(Forms *forms, Affine rows, Affine cols);
/* The piece as a matrix, with nothing simplified. */
const Form *form_of_piece_as_is(Forms *forms, Affine rows, Affine cols, Piece piece);

/* Ones where i - j is `diagonal`. */
Piece piece_of_diagonal(Forms *forms, Affine rows, Affine cols, Affine diagonal);
Piece piece_shift(Context *ctx, Piece piece, Affine rows, Affine cols);
Piece piece_transpose(Context *ctx, Piece piece);
int piece_compare(const Piece *a, const Piece *b);

/* A number without a free index, taken apart as far as that keeps it small. */
Coefficient coefficient_derive(Forms *forms, const Expr *number);
/* One over the number. */
Coefficient coefficient_reciprocal(Forms *forms, const Expr *number);

/* The same matrix. Many small pieces at constant distances from each other become a FORM_TABLE. */
const Form *form_with_table(Forms *forms, const Form *literal);
const Form *form_of_table(Forms *forms, const Form *entries);

/* An EXPR_FORMULA as pieces. */
const Form *form_of_formula(Forms *forms, const Expr *formula);

#endif
