/* The formats that list triples of matrices, m x k, k x n and n x m: Mathematica's and Maple's. */
#include "symbolic/scheme/formats/readers.h"

enum { TRIAD = 3 };

typedef struct {
    Scanner *scanner;
    char open, close;       /* of a list */
    int shape[SCHEME_AXES]; /* 0 until a matrix has shown it */
    LinearMap sides[TRIAD];
} Triads;

/* Takes the comma before another item, or else the end of the list. */
static bool list_goes_on(Triads *triads) {
    if (scan_take(triads->scanner, ',')) return true;
    if (scan_take(triads->scanner, triads->close)) return false;
    scan_refuse_inexact(triads->scanner);
    scan_fail_expected(triads->scanner, triads->close == '}' ? "',' or '}'" : "',' or ']'");
}

static void agree(Triads *triads, Place place, int axis, int found, const char *what) {
    Context *ctx = triads->scanner->ctx;
    int *extent = &triads->shape[axis % SCHEME_AXES];
    if (found > SCHEME_MAX_DIMENSION)
        fail_at(ctx, FAILURE_LIMIT, place, "a dimension is past the limit of %d",
                SCHEME_MAX_DIMENSION);
    if (*extent != 0 && *extent != found)
        fail_at(ctx, FAILURE_INPUT, place, "expected %d %s, but there are %d", *extent, what,
                found);
    *extent = found;
}

/* The matrix of side s has axis s for its rows, and the next for its columns. */
static void read_matrix(Triads *triads, int side) {
    Scanner *scanner = triads->scanner;
    Place place = scan_place(scanner);
    if (triads->sides[side].outputs.count == SCHEME_MAX_RANK)
        fail_at(scanner->ctx, FAILURE_LIMIT, place, "the rank is past the limit of %d",
                SCHEME_MAX_RANK);
    LinearForm form = {0};
    int rows = 0, entries = 0;
    scan_expect(scanner, triads->open);
    do {
        Place row = scan_place(scanner);
        int before = entries;
        scan_expect(scanner, triads->open);
        do linear_form_add(scanner->ctx, &form, entries++, scan_coefficient(scanner));
        while (list_goes_on(triads));
        agree(triads, row, side + 1, entries - before, "columns");
        rows++;
    } while (list_goes_on(triads));
    agree(triads, place, side, rows, "rows");
    triads->sides[side].inputs = entries;
    PUSH(scanner->ctx, triads->sides[side].outputs, form);
}

static void read_list(Triads *triads, void (*read_triad)(Triads *triads)) {
    scan_expect(triads->scanner, triads->open);
    do read_triad(triads);
    while (list_goes_on(triads));
}

static void read_three(Triads *triads, void (*read_side)(Triads *triads, int side)) {
    for (int side = 0; side < TRIAD; side++) {
        scan_expect(triads->scanner, (char)(side == 0 ? triads->open : ','));
        read_side(triads, side);
    }
    scan_expect(triads->scanner, triads->close);
}

static Draft finish(const Triads *triads) {
    int m = triads->shape[SCHEME_M], n = triads->shape[SCHEME_N];
    return (Draft){m,
                   triads->shape[SCHEME_K],
                   n,
                   triads->sides[0],
                   triads->sides[1],
                   result_from_transposed(triads->scanner->ctx, &triads->sides[2], m, n)};
}

static void read_mathematica_triad(Triads *triads) {
    read_three(triads, read_matrix);
}

Draft read_mathematica(Scanner *scanner) {
    Triads triads = {scanner, '{', '}'};
    scanner->free_form = true;
    read_list(&triads, read_mathematica_triad);
    scan_take(scanner, ';');
    if (scan_next_line(scanner)) scan_fail_expected(scanner, "nothing after the list");
    return finish(&triads);
}

static void open_call(Scanner *scanner, const char *function) {
    if (!scan_take_word(scanner, function)) scan_fail_expected(scanner, function);
    scan_expect(scanner, '(');
}

static void read_maple_matrix(Triads *triads, int side) {
    Scanner *scanner = triads->scanner;
    open_call(scanner, "Matrix");
    for (int i = 0; i < 2 && scan_peek(scanner) != '['; i++) {
        Place place = scan_place(scanner);
        int extent = scan_count(scanner, "a dimension", 1, SCHEME_MAX_DIMENSION);
        agree(triads, place, side + i, extent, i == 0 ? "rows" : "columns");
        scan_expect(scanner, ',');
    }
    read_matrix(triads, side);
    scan_expect(scanner, ')');
}

static void read_maple_triad(Triads *triads) {
    open_call(triads->scanner, "Triad");
    read_three(triads, read_maple_matrix);
    scan_expect(triads->scanner, ')');
}

/* The scanner stands at TriadSet. What follows the call is the worksheet's check of itself. */
Draft read_maple(Scanner *scanner) {
    Triads triads = {scanner, '[', ']'};
    scanner->free_form = true;
    open_call(scanner, "TriadSet");
    read_list(&triads, read_maple_triad);
    scan_expect(scanner, ')');
    return finish(&triads);
}
