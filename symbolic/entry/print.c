#include "symbolic/entry/print.h"

#include "symbolic/base/text.h"
#include "symbolic/entry/lambda.h"
#include "symbolic/entry/summation.h"
#include "symbolic/entry/symbol.h"

#include <stdlib.h>
#include <string.h>

static bool kernel_uses(const Kernel *kernel, const char *name) {
    bool uses = false;
    for (int k = 0; k < kernel->sizes.count; k++)
        uses |= strcmp(kernel->sizes.items[k]->name, name) == 0;
    for (int k = 0; k < kernel->bound.count; k++)
        uses |= strcmp(kernel->bound.items[k].name, name) == 0;
    for (int k = 0; k < kernel->scalars.count; k++)
        uses |= strcmp(kernel->scalars.items[k]->name, name) == 0;
    for (int k = 0; k < kernel->operands.count; k++)
        uses |= strcmp(kernel->operands.items[k]->name, name) == 0;
    for (int k = 0; k < kernel->lets.count; k++)
        uses |= strcmp(kernel->lets.items[k]->name, name) == 0;
    return uses;
}

const Variable *printer_new_index(Printer *printer) {
    static const char LETTERS[] = "ijklpqrstuvw";
    Context *ctx = printer->algebra->ctx;
    const Kernel *kernel = printer->algebra->kernel;
    for (;;) {
        algebra_spend(printer->algebra, 1 + (kernel->operands.count + kernel->lets.count) / 8);
        int place = printer->names_taken++;
        const char *name = place < (int)strlen(LETTERS) ? string_copy(ctx, LETTERS + place, 1)
                                                        : string_format(ctx, "k%d", place);
        if (!kernel_uses(kernel, name)) return variable_new(ctx, name, false);
    }
}

Printer printer_assuming(Printer printer, Guard guard) {
    printer.facts = guard_assume(printer.algebra, printer.facts, guard);
    return printer;
}

static const char *print_affine(Printer printer, Affine a) {
    return notation_affine(printer.algebra->ctx, printer.notation, a);
}

static const char *print_name(Printer printer, const char *name) {
    return notation_name(printer.algebra->ctx, printer.notation, name);
}

static const char *bracketed(Printer printer, const char *inner) {
    return string_format(printer.algebra->ctx, printer.notation->brackets, inner);
}

/* In brackets, unless it is one name or one natural number. */
static const char *print_tight(Printer printer, Affine a) {
    bool is_word = a.count == 0 ? a.constant >= 0
                                : a.count == 1 && a.terms[0].coefficient == 1 && a.constant == 0;
    return is_word ? print_affine(printer, a) : bracketed(printer, print_affine(printer, a));
}

static const char *print_power(Printer printer, const char *base, Affine exponent) {
    return string_format(
        printer.algebra->ctx, printer.notation->power, base,
        (printer.notation->is_latex ? print_affine : print_tight)(printer, exponent));
}

static const char *print_entry(Printer printer, const char *matrix, Atom atom) {
    Context *ctx = printer.algebra->ctx;
    const char *place = print_affine(printer, atom.args[0]);
    if (!atom.symbol->operand || !atom.symbol->operand->is_column)
        place = string_format(ctx, "%s, %s", place, print_affine(printer, atom.args[1]));
    return string_format(ctx, printer.notation->subscript, matrix, place);
}

/* The operand that the matrix is, or NULL. */
static const Operand *whole_operand(Printer printer, Lambda a) {
    Algebra *algebra = printer.algebra;
    if (a.entry.count != 1 || a.entry.items[0].atoms.count != 1) return NULL;
    const Operand *operand = a.entry.items[0].atoms.items[0].symbol->operand;
    if (!operand || affine_compare(operand->rows, a.rows) || affine_compare(operand->cols, a.cols))
        return NULL;
    Lambda rest = lambda_subtract(algebra, a, lambda_of_operand(algebra, operand));
    return lambda_is_zero_where(algebra, rest, (Guard){0}) ? operand : NULL;
}

static const char *print_matrix(Printer printer, Lambda a) {
    Context *ctx = printer.algebra->ctx;
    const Operand *operand = whole_operand(printer, a);
    if (operand) return print_name(printer, operand->name);
    Affine row = affine_variable(ctx, printer_new_index(&printer));
    Affine col = affine_variable(ctx, printer_new_index(&printer));
    Guard range = guard_join(ctx, guard_range(ctx, row, (Affine){0}, a.rows),
                             guard_range(ctx, col, (Affine){0}, a.cols));
    const char *entry =
        print_sum(printer_assuming(printer, range), lambda_at(printer.algebra, a, row, col));
    const char *i = print_affine(printer, row), *j = print_affine(printer, col);
    const char *order = print_affine(printer, a.rows);
    return printer.notation->is_latex
               ? string_format(ctx, "{\\left[%s\\right]_{0 \\le %s, %s < %s}}", entry, i, j, order)
               : string_format(ctx, "[%s for %s in 0:%s, %s in 0:%s]", entry, i, order, j, order);
}

static const char *print_loop(Printer printer, const char *operation, const char *body,
                              const Variable *index, const char *from, const char *to) {
    Context *ctx = printer.algebra->ctx;
    const char *name = print_name(printer, index->name);
    return printer.notation->is_latex
               ? string_format(ctx, "\\%s_{%s \\le %s < %s} %s", operation, from, name, to, body)
               : string_format(ctx, "%s(%s for %s in %s:%s)", operation, body, name, from, to);
}

static const char *print_function(Printer printer, Atom atom) {
    Algebra *algebra = printer.algebra;
    Elementary function = atom.symbol->function;
    const char *name = print_name(printer, elementary_name(function));
    if (function == ELEMENTARY_PI) return name;
    const char *inside = print_sum(printer, atom_body(algebra, atom));
    if (function >= ELEMENTARY_ATAN2)
        inside = string_format(algebra->ctx, "%s, %s", inside,
                               print_sum(printer, atom_exponent(algebra, atom)));
    return string_format(algebra->ctx, "%s%s", name, bracketed(printer, inside));
}

static const char *print_base(Printer printer, Atom atom);

/* An empty run is 1, so it reads as a power or a factorial only if its count is not negative. */
static const char *print_run(Printer printer, Atom run) {
    Context *ctx = printer.algebra->ctx;
    bool is_latex = printer.notation->is_latex;
    Affine count = run.args[0];
    bool is_factorial = run.symbol->factor->kind == SYMBOL_INTEGER && run.symbol->steps[0] == 1 &&
                        affine_compare(run.args[1], affine_constant(1)) == 0;
    if ((is_factorial || run_is_power(run.symbol)) &&
        guard_implies(printer.algebra, printer.facts, (Guard){0}, (Constraint){count, false})) {
        if (is_factorial)
            return string_format(ctx, printer.notation->factorial,
                                 (is_latex ? print_tight : print_affine)(printer, count));
        const char *base = print_base(printer, run_factor(ctx, run, (Affine){0}));
        const char *power = print_power(printer, base, count);
        return abs(run.power) == 1 ? power : bracketed(printer, power);
    }
    const Variable *index = printer_new_index(&printer);
    const char *factor = print_base(printer, run_factor(ctx, run, affine_variable(ctx, index)));
    const char *loop =
        print_loop(printer, "prod", factor, index, "0", print_affine(printer, count));
    return is_latex ? bracketed(printer, loop) : loop;
}

static const char *print_of_matrix(Printer printer, const char *format, Atom atom) {
    return string_format(printer.algebra->ctx, format,
                         print_matrix(printer, atom_matrix(printer.algebra, atom)));
}

static const char *print_base(Printer printer, Atom atom) {
    Algebra *algebra = printer.algebra;
    const Notation *notation = printer.notation;
    const Symbol *symbol = atom.symbol;
    switch (symbol->kind) {
    case SYMBOL_INTEGER: return print_tight(printer, atom.args[0]);
    case SYMBOL_SIGN: return print_power(printer, "(-1)", atom.args[0]);
    case SYMBOL_SCALAR: return print_name(printer, symbol->scalar->name);
    case SYMBOL_OPERAND:
        return print_entry(printer, print_name(printer, symbol->operand->name), atom);
    case SYMBOL_GROUP: return bracketed(printer, print_sum(printer, atom_body(algebra, atom)));
    case SYMBOL_POWER: {
        const char *base = bracketed(printer, print_sum(printer, atom_body(algebra, atom)));
        const char *exponent = bracketed(printer, print_sum(printer, atom_exponent(algebra, atom)));
        return bracketed(printer, string_format(algebra->ctx, notation->power, base, exponent));
    }
    case SYMBOL_FUNCTION: return print_function(printer, atom);
    case SYMBOL_RUN: return print_run(printer, atom);
    case SYMBOL_DETERMINANT: return print_of_matrix(printer, notation->determinant, atom);
    case SYMBOL_INVERSE:
        return print_entry(printer, print_of_matrix(printer, notation->inverse, atom), atom);
    default: return print_entry(printer, print_of_matrix(printer, notation->cholesky, atom), atom);
    }
}

/* A product over a product, while it is being written. */
typedef struct {
    Text above, below;
    int divisors;
} Fraction;

static void add_factor(Printer printer, Fraction *fraction, bool divides, const char *factor) {
    Text *text = divides ? &fraction->below : &fraction->above;
    algebra_spend(printer.algebra, 1 + (int64_t)strlen(factor) / 8);
    text_add(text, "%s%s", text->length ? printer.notation->times : "", factor);
    fraction->divisors += divides;
}

static const char *print_fraction(Printer printer, Fraction fraction) {
    Context *ctx = printer.algebra->ctx;
    const char *above = fraction.above.length ? text_string(&fraction.above) : "1";
    const char *below = text_string(&fraction.below);
    if (fraction.divisors == 0) return above;
    if (printer.notation->is_latex) return string_format(ctx, "\\frac{%s}{%s}", above, below);
    return string_format(ctx, fraction.divisors > 1 ? "%s / (%s)" : "%s / %s", above, below);
}

static const char *print_digits(Context *ctx, mpz_srcptr number) {
    char *digits = NEW_ARRAY(ctx, char, mpz_sizeinbase(number, 10) + 2);
    return mpz_get_str(digits, 10, number) + (mpz_sgn(number) < 0);
}

static Fraction start_fraction(Printer printer, Rational size) {
    Context *ctx = printer.algebra->ctx;
    Fraction fraction = {.above = {.ctx = ctx}, .below = {.ctx = ctx}};
    if (size && mpz_cmpabs_ui(mpq_numref(size), 1))
        add_factor(printer, &fraction, false, print_digits(ctx, mpq_numref(size)));
    if (size && mpz_cmpabs_ui(mpq_denref(size), 1))
        add_factor(printer, &fraction, true, print_digits(ctx, mpq_denref(size)));
    return fraction;
}

static const char *print_choice(Printer printer, const char *value, Guard guard) {
    Context *ctx = printer.algebra->ctx;
    if (guard.count == 0) return value;
    const char *condition = notation_guard(ctx, printer.notation, guard);
    if (!printer.notation->is_latex)
        return string_format(ctx, "(%s if %s else 0)", value, condition);
    return string_format(ctx, "[%s]\\,%s", condition, strcmp(value, "1") ? value : "");
}

static const char *print_end(Printer printer, const Affine *ends, int count, bool is_lower) {
    Context *ctx = printer.algebra->ctx;
    const Notation *notation = printer.notation;
    if (count == 0) return string_format(ctx, "%s%s", is_lower ? "-" : "", notation->infinity);
    if (count == 1) return print_affine(printer, ends[0]);
    Text text = {.ctx = ctx};
    text_add(&text, "%s", is_lower ? notation->maximum : notation->minimum);
    for (int k = 0; k < count; k++)
        text_add(&text, k ? ", %s" : "(%s", print_affine(printer, ends[k]));
    text_add(&text, ")");
    return text_string(&text);
}

/* One sum of a term, and what is left to the sums inside it. */
typedef struct {
    const Variable *index;
    IndexRange range;
    IndexList inner;
    Guard rest;
} Loop;

/* The outermost is the first index that has both ends without the others. */
static Loop outer_loop(Context *ctx, Guard guard, IndexList indices) {
    Loop best = {0};
    for (int k = indices.count - 1; k >= 0; k--) {
        Loop loop = {.index = indices.items[k]};
        for (int other = 0; other < indices.count; other++)
            if (other != k) PUSH(ctx, loop.inner, indices.items[other]);
        loop.range = index_range(ctx, guard_split(ctx, guard, loop.inner, &loop.rest), loop.index);
        if (!best.index || (loop.range.from.count && loop.range.to.count)) best = loop;
    }
    best.rest = guard_join(ctx, best.rest, best.range.others);
    return best;
}

/* Factors and conditions stand outside every sum that they do not depend on. */
static const char *print_summand(Printer printer, Term term, IndexList indices) {
    Context *ctx = printer.algebra->ctx;
    Fraction fraction = start_fraction(printer, term.coefficient);
    Term inner = {0};
    Guard outer = guard_split(ctx, term.guard, indices, &inner.guard);
    for (int k = 0; k < term.atoms.count; k++) {
        Atom atom = term.atoms.items[k];
        bool is_inner = false;
        for (int x = 0; x < indices.count; x++) is_inner |= atom_mentions(atom, indices.items[x]);
        if (is_inner) {
            PUSH(ctx, inner.atoms, atom);
            continue;
        }
        const char *base = print_base(printer, atom);
        Affine power = affine_constant(abs(atom.power));
        add_factor(printer, &fraction, atom.power < 0,
                   power.constant == 1 ? base : print_power(printer, base, power));
    }
    if (indices.count) {
        Loop loop = outer_loop(ctx, inner.guard, indices);
        inner.guard = loop.rest;
        add_factor(
            printer, &fraction, false,
            print_loop(printer, "sum", print_summand(printer, inner, loop.inner), loop.index,
                       print_end(printer, loop.range.from.items, loop.range.from.count, true),
                       print_end(printer, loop.range.to.items, loop.range.to.count, false)));
    }
    return print_choice(printer, print_fraction(printer, fraction), outer);
}

/* Without its sign. */
static const char *print_term(Printer printer, Term term) {
    Algebra *algebra = printer.algebra;
    IndexList indices = {0};
    Substitution naming = {0};
    for (int k = 0; k < term.bound; k++) {
        PUSH(algebra->ctx, indices, printer_new_index(&printer));
        PUSH(algebra->ctx, naming,
             (Replacement){algebra->bound[k], affine_variable(algebra->ctx, indices.items[k])});
    }
    term = term_substitute(algebra, term, naming);
    return print_summand(printer_assuming(printer, term.guard), term, indices);
}

const char *print_sum(Printer printer, Sum sum) {
    Algebra *algebra = printer.algebra;
    Affine value;
    if (sum_is_affine(algebra, sum, &value)) return print_affine(printer, value);
    budget_descend(algebra->ctx, &algebra->budget);
    Text text = {.ctx = algebra->ctx};
    for (int k = 0; k < sum.count; k++) {
        bool is_negative = mpq_sgn(sum.items[k].coefficient) < 0;
        const char *sign = is_negative ? " - " : " + ", *first_sign = is_negative ? "-" : "";
        text_add(&text, "%s%s", k ? sign : first_sign, print_term(printer, sum.items[k]));
    }
    budget_ascend(&algebra->budget);
    return text_string(&text);
}
