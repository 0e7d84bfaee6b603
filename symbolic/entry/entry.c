#include "symbolic/entry/entry.h"

#include "symbolic/base/text.h"
#include "symbolic/entry/derive.h"
#include "symbolic/entry/determinant.h"
#include "symbolic/entry/print.h"
#include "symbolic/entry/simplify.h"
#include "symbolic/entry/symbol.h"

#include <string.h>

enum { ENTRY_FORM_STEPS = 6000000, MAX_SHOWN_CASES = 24, MAX_ALIGNED_WIDTH = 72 };
static const double ENTRY_FORM_SECONDS = 1.4;

typedef struct {
    const char *value, *condition; /* the last condition may be NULL */
} CaseLine;
typedef LIST(CaseLine) Lines;

/* With too many cases, each term keeps its own condition. */
static Lines lines_of(Printer printer, Sum sum) {
    Context *ctx = printer.algebra->ctx;
    Lines lines = {0};
    Cases cases;
    if (!sum_cases(printer.algebra, printer.facts, sum, MAX_SHOWN_CASES, &cases)) {
        PUSH(ctx, lines,
             (CaseLine){print_sum(printer, sum_tidy(printer.algebra, printer.facts, sum))});
        return lines;
    }
    for (int k = 0; k < cases.count; k++) {
        Case next = cases.items[k];
        if (next.value.count == 0) continue;
        PUSH(ctx, lines,
             (CaseLine){print_sum(printer_assuming(printer, next.guard), next.value),
                        next.guard.count ? notation_guard(ctx, printer.notation, next.guard)
                                         : NULL});
    }
    if (lines.count < cases.count || lines.count == 0) PUSH(ctx, lines, (CaseLine){"0"});
    return lines;
}

static void add_text_lines(Text *text, int indent, Lines lines) {
    int width = 0;
    for (int k = 0; k < lines.count; k++) {
        size_t length = strlen(lines.items[k].value);
        if (length > (size_t)width && length <= MAX_ALIGNED_WIDTH) width = (int)length;
    }
    for (int k = 0; k < lines.count; k++) {
        CaseLine line = lines.items[k];
        if (k) text_add(text, "\n%*s", indent, "");
        text_add(text, "%-*s", width, line.value);
        if (line.condition)
            text_add(text, "  if %s", line.condition);
        else if (k)
            text_add(text, "  otherwise");
    }
}

static void add_latex_lines(Text *text, Lines lines) {
    if (lines.count == 1 && !lines.items[0].condition) {
        text_add(text, "%s", lines.items[0].value);
        return;
    }
    text_add(text, "\\begin{cases}");
    for (int k = 0; k < lines.count; k++) {
        CaseLine line = lines.items[k];
        text_add(text, "%s\n  {%s} & \\text{%s}%s", k ? " \\\\" : "", line.value,
                 line.condition ? "if " : "otherwise", line.condition ? line.condition : "");
    }
    text_add(text, "\n\\end{cases}");
}

/* A determinant without a closed form is shown with one step of its expansion by minors. */
static bool expand_determinant(Algebra *algebra, Sum *sum) {
    if (sum->count != 1) return false;
    Term term = sum->items[0];
    if (term.guard.count || term.atoms.count != 1 || !rational_is(term.coefficient, 1))
        return false;
    Atom atom = term.atoms.items[0];
    if (atom.symbol->kind != SYMBOL_DETERMINANT || atom.power != 1) return false;
    Lambda matrix = atom_matrix(algebra, atom);
    Constraint has_column = constraint_less(algebra->ctx, (Affine){0}, matrix.rows);
    *sum = sum_add(
        algebra, sum_if(algebra, lambda_expand_by_minors(algebra, matrix, (Affine){0}), has_column),
        sum_if(algebra, sum_one(algebra), constraint_negate(algebra->ctx, has_column)));
    return true;
}

static void add_right_side(Text *text, Printer printer, const char *left, Sum sum) {
    text_add(text, " = ");
    if (printer.notation->is_latex)
        add_latex_lines(text, lines_of(printer, sum));
    else
        add_text_lines(text, (int)(strlen(left) + strlen(" = ")), lines_of(printer, sum));
}

static const char *entry_form(Context *ctx, const Kernel *kernel, const Notation *notation,
                              const char *name, const Expr *expr) {
    Algebra *algebra =
        algebra_new(ctx, kernel, (Budget){ENTRY_FORM_STEPS, budget_deadline(ENTRY_FORM_SECONDS)});
    Printer printer = {algebra, notation, kernel->facts};
    Affine row = affine_variable(ctx, printer_new_index(&printer));
    Affine col = affine_variable(ctx, printer_new_index(&printer));
    Sum sum = lambda_at(algebra, derive_lambda(algebra, expr), row, col);
    const char *left = notation_name(ctx, notation, name);
    if (expr->is_matrix) {
        const char *place = notation_affine(ctx, notation, row);
        if (affine_compare(expr->cols, affine_constant(1)))
            place = string_format(ctx, "%s, %s", place, notation_affine(ctx, notation, col));
        left = string_format(ctx, notation->subscript, left, place);
        printer = printer_assuming(printer, guard_range(ctx, row, (Affine){0}, expr->rows));
        printer = printer_assuming(printer, guard_range(ctx, col, (Affine){0}, expr->cols));
    }
    Text text = {.ctx = ctx};
    text_add(&text, "%s", left);
    add_right_side(&text, printer, left, sum);
    if (!expr->is_matrix && expand_determinant(algebra, &sum)) {
        if (!notation->is_latex) text_add(&text, "\n%*s", (int)strlen(left), "");
        add_right_side(&text, printer, left, sum);
    }
    return text_string(&text);
}

const char *entry_form_text(Context *ctx, const Kernel *kernel, const char *name,
                            const Expr *expr) {
    return entry_form(ctx, kernel, &TEXT_NOTATION, name, expr);
}

const char *entry_form_latex(Context *ctx, const Kernel *kernel, const char *name,
                             const Expr *expr) {
    return entry_form(ctx, kernel, &LATEX_NOTATION, name, expr);
}
