/* The equation of one form in each notation, and its layout as text or LaTeX. */
#ifndef SYMBOLIC_SHOW_EQUATION_H
#define SYMBOLIC_SHOW_EQUATION_H

#include "symbolic/hybrid/layers.h"
#include "symbolic/show/page.h"

/* As text, the second parts of all lines start in one column. */
typedef struct {
    const char *first, *second;
} Line;

/* The right side: `opening`, the lines with `joint` between them, and `closing`. */
typedef struct {
    const char *remark; /* in a sentence after the shape */
    const char *opening, *joint, *closing;
    LIST(Line) lines;
} Equation;

/* A sum of layers, or a product of two, at entry (i, j). */
typedef struct {
    bool is_product;
    Layers left, right;
    Affine i, j;
    const Facts *usual; /* no block is empty */
    const Valuation *guess;
    bool is_ordered; /* by the user */
} ShownOperation;

Equation equation_hybrid(Page *page, const ShownOperation *operation);
Equation equation_xi(Page *page, const ShownOperation *operation);
Equation equation_sigma(Page *page, const ShownOperation *operation);

/* "12 terms" */
const char *count_string(Context *ctx, int count, const char *noun);
/* A formula inside a remark. */
const char *inline_formula(const Page *page, const char *formula);
/* Where a long line of LaTeX may break: before argument number `position`. */
void add_line_break(const Page *page, Text *line, int position);

void page_add_remark(Page *page, const char *remark);
void page_add_equation(Page *page, const char *left, const Equation *equation);

#endif
