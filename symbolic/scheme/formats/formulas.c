#include "symbolic/scheme/formats/formulas.h"

#include "symbolic/base/table.h"
#include "symbolic/scheme/formats/readers.h"

#include <stdlib.h>
#include <string.h>

/* Until the shape is known, block (i, j) is input i * STRIDE + j. */
enum { STRIDE = SCHEME_MAX_DIMENSION, MAX_NESTING = 64, MAX_NAMES = 100000 };

/* What a sum adds up. Blocks of C are operands only in a trilinear form. */
typedef enum { OF_A, OF_B, OF_C, OF_PRODUCTS, OF_NUMBERS } Kind;
enum { MATRICES = 3, LINEAR_KINDS = 4 };

typedef struct {
    Kind kind;
    LinearForm form; /* unless OF_NUMBERS */
    Rational number; /* if OF_NUMBERS */
} ParsedSum;

/* A number times at most one sum of each kind. */
typedef struct {
    Place place;
    Rational number;
    unsigned kinds; /* a bit for each that is present */
    LinearForm forms[LINEAR_KINDS];
} ParsedTerm;

typedef struct {
    Kind kind;
    int value;
} NamedForm;

struct Formulas {
    Scanner *scanner;
    const int *shape;
    bool trilinear;
    int nesting;
    LinearMap maps[LINEAR_KINDS];
    int rows[MATRICES], columns[MATRICES];
    Table names;                  /* to a Definition */
    int results[STRIDE * STRIDE]; /* the value of each block of C; 0 until it is defined */
};

Formulas *formulas_new(Scanner *scanner, const int *shape) {
    Formulas *formulas = NEW(scanner->ctx, Formulas);
    formulas->scanner = scanner;
    formulas->shape = shape;
    for (Kind kind = OF_A; kind <= OF_C; kind++) formulas->maps[kind].inputs = STRIDE * STRIDE;
    formulas->maps[OF_PRODUCTS].inputs = SCHEME_MAX_RANK;
    return formulas;
}

/* Recognises a12, a1_12 and a_1_12, in either case. The indices count from 1. */
static bool parse_block(Word word, Kind *matrix, long *row, long *column) {
    static const char DIGITS[] = "0123456789";
    if (word.length < 3 || !strchr("abcABC", word.start[0])) return false;
    *matrix = (Kind)((word.start[0] | ('a' - 'A')) - 'a');
    const char *first = word.start + 1 + (word.start[1] == '_'), *end = word.start + word.length;
    const char *gap = first + strspn(first, DIGITS);
    if (gap == end && end - first == 2) {
        *row = first[0] - '0';
        *column = first[1] - '0';
        return true;
    }
    if (gap == first || *gap != '_' || gap + 1 == end || gap + 1 + strspn(gap + 1, DIGITS) != end)
        return false;
    *row = strtol(first, NULL, 10);
    *column = strtol(gap + 1, NULL, 10);
    return true;
}

/* The input that the next word names, or -1 if it names no block. */
static int peek_block(Formulas *formulas, Kind *matrix) {
    Scanner *scanner = formulas->scanner;
    long row = 0, column = 0;
    if (!parse_block(scan_peek_word(scanner), matrix, &row, &column)) return -1;
    Place place = scan_place(scanner);
    if (row == 0 || column == 0)
        fail_at(scanner->ctx, FAILURE_INPUT, place, "rows and columns count from 1");
    if (formulas->shape) {
        int rows = formulas->shape[*matrix == OF_B ? SCHEME_K : SCHEME_M];
        int columns = formulas->shape[*matrix == OF_A ? SCHEME_K : SCHEME_N];
        if (row > rows || column > columns)
            fail_at(scanner->ctx, FAILURE_INPUT, place, "%c has only %d x %d blocks", 'A' + *matrix,
                    rows, columns);
    }
    if (row > STRIDE || column > STRIDE)
        fail_at(scanner->ctx, FAILURE_LIMIT, place, "an index is past the limit of %d", STRIDE);
    if (row > formulas->rows[*matrix]) formulas->rows[*matrix] = (int)row;
    if (column > formulas->columns[*matrix]) formulas->columns[*matrix] = (int)column;
    return (int)((row - 1) * STRIDE + column - 1);
}

static ParsedSum read_name(Formulas *formulas) {
    Scanner *scanner = formulas->scanner;
    Word word = scan_peek_word(scanner);
    ParsedSum sum = {0};
    int value = peek_block(formulas, &sum.kind);
    if (value < 0 || (sum.kind == OF_C && !formulas->trilinear)) {
        const NamedForm *known =
            *table_slot(scanner->ctx, &formulas->names, word.start, word.length);
        if (!known) {
            scan_refuse_inexact(scanner);
            if (word.length == 0) scan_fail_expected(scanner, "a block, a number or '('");
            fail_at(scanner->ctx, FAILURE_INPUT, scan_place(scanner),
                    "'%.*s' is not defined; blocks are written a12, or a1_12 past nine",
                    word.length, word.start);
        }
        sum.kind = known->kind;
        value = known->value;
    }
    scanner->at += word.length;
    sum.form = (LinearForm){NEW(scanner->ctx, LinearTerm), 0, 1};
    linear_form_add(scanner->ctx, &sum.form, value, scanner->one);
    return sum;
}

static ParsedSum read_sum(Formulas *formulas);

static ParsedSum read_factor(Formulas *formulas) {
    Scanner *scanner = formulas->scanner;
    Rational number = scan_decimal(scanner);
    if (number) return (ParsedSum){OF_NUMBERS, .number = number};
    if (!scan_take(scanner, '(')) return read_name(formulas);
    if (++formulas->nesting > MAX_NESTING)
        fail_at(scanner->ctx, FAILURE_LIMIT, scan_place(scanner),
                "brackets are nested past the limit of %d", MAX_NESTING);
    bool free_form = scanner->free_form;
    scanner->free_form = true;
    ParsedSum sum = read_sum(formulas);
    scan_expect(scanner, ')');
    scanner->free_form = free_form;
    formulas->nesting--;
    return sum;
}

static Rational fitting(Scanner *scanner, Place place, Rational number) {
    if (!coefficient_fits(number))
        fail_at(scanner->ctx, FAILURE_LIMIT, place, "the number is past the limit of %d bits",
                LINEAR_MAX_BITS);
    scan_count_terms(scanner, 1);
    return number;
}

static void read_factor_into(Formulas *formulas, ParsedTerm *monomial, bool divides) {
    Scanner *scanner = formulas->scanner;
    Context *ctx = scanner->ctx;
    Place place = scan_place(scanner);
    ParsedSum factor = read_factor(formulas);
    if (divides && (factor.kind != OF_NUMBERS || mpq_sgn(factor.number) == 0))
        fail_at(ctx, FAILURE_INPUT, place, "a divisor must be a number other than zero");
    if (factor.kind == OF_NUMBERS) {
        monomial->number = fitting(
            scanner, place,
            (divides ? rational_divide : rational_multiply)(ctx, monomial->number, factor.number));
        return;
    }
    if (monomial->kinds & 1U << factor.kind)
        fail_at(ctx, FAILURE_INPUT, place, "a product has two factors from the same matrix");
    if (factor.kind == OF_A && monomial->kinds & 1U << OF_B && !formulas->trilinear)
        fail_at(ctx, FAILURE_INPUT, place, "blocks do not commute: the factor from A comes first");
    monomial->kinds |= 1U << factor.kind;
    monomial->forms[factor.kind] = factor.form;
}

/* The `*` between factors may be left out, but not before a number. */
static ParsedTerm read_monomial(Formulas *formulas) {
    Scanner *scanner = formulas->scanner;
    scan_take(scanner, '+');
    ParsedTerm monomial = {scan_place(scanner)};
    monomial.number = scan_take(scanner, '-') ? scanner->minus_one : scanner->one;
    for (bool divides = false;;) {
        read_factor_into(formulas, &monomial, divides);
        divides = scan_take(scanner, '/');
        if (!divides && !scan_take(scanner, '*') && scan_peek(scanner) != '(' &&
            scan_peek_word(scanner).length == 0)
            return monomial;
    }
}

static void add_multiple(Scanner *scanner, LinearForm *sum, Rational number, LinearForm form) {
    scan_count_terms(scanner, form.count > 1 ? form.count / 2 : 1);
    for (int t = 0; t < form.count; t++)
        linear_form_add(scanner->ctx, sum, form.items[t].value,
                        coefficient_product(scanner->ctx, number, form.items[t].coefficient));
}

/* Records the monomial's factors from A and B, and returns the number of their product. */
static int add_product(Formulas *formulas, const ParsedTerm *monomial) {
    Context *ctx = formulas->scanner->ctx;
    int product = formulas->maps[OF_A].outputs.count;
    if (product == SCHEME_MAX_RANK)
        fail_at(ctx, FAILURE_LIMIT, monomial->place, "the rank is past the limit of %d", product);
    PUSH(ctx, formulas->maps[OF_A].outputs, monomial->forms[OF_A]);
    PUSH(ctx, formulas->maps[OF_B].outputs, monomial->forms[OF_B]);
    return product;
}

/* Leaves the monomial with a single kind of factor, or none, and returns that kind. */
static Kind make_linear(Formulas *formulas, ParsedTerm *monomial) {
    Scanner *scanner = formulas->scanner;
    if (monomial->kinds == (1U << OF_A | 1U << OF_B) && !formulas->trilinear) {
        linear_form_add(scanner->ctx, &monomial->forms[OF_PRODUCTS],
                        add_product(formulas, monomial), scanner->one);
        return OF_PRODUCTS;
    }
    for (Kind kind = OF_A; kind < OF_NUMBERS; kind++)
        if (monomial->kinds == 1U << kind) return kind;
    if (monomial->kinds != 0)
        fail_at(scanner->ctx, FAILURE_INPUT, monomial->place, "this product cannot stand in a sum");
    return OF_NUMBERS;
}

static ParsedSum read_sum(Formulas *formulas) {
    static const char *const KIND_NAMES[] = {"blocks of A", "blocks of B", "blocks of C",
                                             "products", "numbers"};
    Scanner *scanner = formulas->scanner;
    ParsedSum sum = {.number = scanner->zero};
    for (bool first = true; first || scan_peek(scanner) == '+' || scan_peek(scanner) == '-';) {
        ParsedTerm term = read_monomial(formulas);
        Kind kind = make_linear(formulas, &term);
        if (!first && kind != sum.kind)
            fail_at(scanner->ctx, FAILURE_INPUT, term.place, "%s cannot be added to %s",
                    KIND_NAMES[kind], KIND_NAMES[sum.kind]);
        first = false;
        sum.kind = kind;
        if (kind == OF_NUMBERS)
            sum.number =
                fitting(scanner, term.place, rational_add(scanner->ctx, sum.number, term.number));
        else
            add_multiple(scanner, &sum.form, term.number, term.forms[kind]);
    }
    return sum;
}

void formulas_read_assignment(Formulas *formulas) {
    Scanner *scanner = formulas->scanner;
    Context *ctx = scanner->ctx;
    Place place = scan_place(scanner);
    Word name = scan_peek_word(scanner);
    if (name.length == 0) scan_fail_expected(scanner, "a name to define");
    Kind matrix = OF_C;
    int block = peek_block(formulas, &matrix);
    void **slot = table_slot(ctx, &formulas->names, name.start, name.length);
    if (*slot || (block >= 0 && (matrix != OF_C || formulas->results[block])))
        fail_at(ctx, FAILURE_INPUT, place, "'%.*s' is already defined", name.length, name.start);
    if (formulas->names.count > MAX_NAMES)
        fail_at(ctx, FAILURE_LIMIT, place, "the scheme is past the limit of %d names", MAX_NAMES);
    scanner->at += name.length;
    scan_take(scanner, ':');
    scan_expect(scanner, '=');

    ParsedSum sum = read_sum(formulas);
    if (sum.kind == OF_NUMBERS || (block >= 0 && sum.kind != OF_PRODUCTS))
        fail_at(ctx, FAILURE_INPUT, place, "'%.*s' must be a sum of %sproducts", name.length,
                name.start, block >= 0 ? "" : "blocks or of ");
    NamedForm *definition = NEW(ctx, NamedForm);
    *definition =
        (NamedForm){sum.kind, linear_map_add_step(ctx, &formulas->maps[sum.kind], sum.form)};
    *slot = definition;
    if (block >= 0) formulas->results[block] = definition->value;
}

void formulas_read_triple(Formulas *formulas) {
    Scanner *scanner = formulas->scanner;
    formulas->trilinear = true;
    ParsedTerm triple = read_monomial(formulas);
    if (triple.kinds != (1U << OF_A | 1U << OF_B | 1U << OF_C))
        fail_at(scanner->ctx, FAILURE_INPUT, triple.place,
                "expected a product of three sums, such as (a11+a22)*(b11+b22)*(c11+c22)");
    add_product(formulas, &triple);
    LinearForm third = {0};
    add_multiple(scanner, &third, triple.number, triple.forms[OF_C]);
    PUSH(scanner->ctx, formulas->maps[OF_C].outputs, third);
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

static LinearMap close_gaps(const Formulas *formulas, Kind matrix, int rows, int columns) {
    int renamed[STRIDE * STRIDE];
    for (int i = 0; i < COUNT_OF(renamed); i++) renamed[i] = i / STRIDE * columns + i % STRIDE;
    return linear_map_rename(formulas->scanner->ctx, &formulas->maps[matrix], rows * columns,
                             renamed);
}

/* All but Draft.result; C has so many rows and columns at least. */
static Draft finish_factors(const Formulas *formulas, int m, int n) {
    if (formulas->maps[OF_A].outputs.count == 0) scan_fail_expected(formulas->scanner, "a product");
    Draft draft = {larger(m, formulas->rows[OF_A]),
                   larger(formulas->columns[OF_A], formulas->rows[OF_B]),
                   larger(n, formulas->columns[OF_B])};
    if (formulas->shape)
        draft = (Draft){formulas->shape[0], formulas->shape[1], formulas->shape[2]};
    draft.left = close_gaps(formulas, OF_A, draft.m, draft.k);
    draft.right = close_gaps(formulas, OF_B, draft.k, draft.n);
    return draft;
}

Draft formulas_finish_assignments(Formulas *formulas) {
    Context *ctx = formulas->scanner->ctx;
    Draft draft = finish_factors(formulas, formulas->rows[OF_C], formulas->columns[OF_C]);
    LinearMap *sums = &formulas->maps[OF_PRODUCTS];
    for (int i = 0; i < draft.m; i++)
        for (int j = 0; j < draft.n; j++) {
            if (!formulas->results[i * STRIDE + j])
                fail_at(ctx, FAILURE_INPUT, scan_place(formulas->scanner),
                        "the scheme ends without defining %s", block_name(ctx, 'c', i, j));
            linear_map_add_output(ctx, sums, formulas->results[i * STRIDE + j]);
        }
    int rank = draft.left.outputs.count, *same = NEW_ARRAY(ctx, int, SCHEME_MAX_RANK);
    for (int r = 0; r < rank; r++) same[r] = r;
    draft.result = linear_map_rename(ctx, sums, rank, same);
    return draft;
}

Draft formulas_finish_triples(Formulas *formulas) {
    Draft draft = finish_factors(formulas, formulas->columns[OF_C], formulas->rows[OF_C]);
    LinearMap by_product = close_gaps(formulas, OF_C, draft.n, draft.m);
    draft.result = result_from_transposed(formulas->scanner->ctx, &by_product, draft.m, draft.n);
    return draft;
}
