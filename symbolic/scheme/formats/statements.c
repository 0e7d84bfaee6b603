/* The formats that are lists of formulas: the project's notation, Yacas scripts and .exp. */
#include "symbolic/base/text.h"
#include "symbolic/scheme/formats/formulas.h"
#include "symbolic/scheme/formats/readers.h"

#include <limits.h>

static void read_version(Scanner *scanner) {
    if (!scan_take_word(scanner, "symblock") || !scan_take_word(scanner, "scheme"))
        scan_fail_expected(scanner, "'symblock scheme' and a version");
    Place place = scan_place(scanner);
    int version = scan_count(scanner, "the version", 1, INT_MAX);
    if (version > SCHEME_NOTATION_VERSION)
        fail_at(
            scanner->ctx, FAILURE_INPUT, place,
            "version %d of the notation needs a newer symblock; this one reads up to version %d",
            version, SCHEME_NOTATION_VERSION);
    scan_expect_line_end(scanner);
}

static Draft read_level(Scanner *scanner) {
    if (!scan_take_word(scanner, "level")) scan_fail_expected(scanner, "'level <m,k,n>'");
    int shape[SCHEME_AXES];
    for (int axis = 0; axis < SCHEME_AXES; axis++) {
        scan_expect(scanner, axis == 0 ? '<' : ',');
        shape[axis] = scan_count(scanner, "a dimension", 1, SCHEME_MAX_DIMENSION);
    }
    scan_expect(scanner, '>');
    scan_expect_line_end(scanner);
    Formulas *formulas = formulas_new(scanner, shape);
    while (scan_next_line(scanner) && !word_is(scan_peek_word(scanner), "level")) {
        formulas_read_assignment(formulas);
        scan_expect_line_end(scanner);
    }
    return formulas_finish_assignments(formulas);
}

SchemeLevels read_notation(Scanner *scanner) {
    Context *ctx = scanner->ctx;
    read_version(scanner);
    scan_next_line(scanner);
    Draft drafts[SCHEME_MAX_LEVELS];
    int count = 0;
    do {
        if (count == SCHEME_MAX_LEVELS)
            fail_at(ctx, FAILURE_LIMIT, scan_place(scanner),
                    "the tensor product is past the limit of %d levels", count);
        drafts[count++] = read_level(scanner);
    } while (scan_next_line(scanner));

    SchemeLevels levels = {0};
    for (int i = 0; i < count; i++) {
        const char *name = scanner->source->name;
        if (count > 1) name = string_format(ctx, "%s (level %d)", name, i + 1);
        PUSH(ctx, levels, draft_admit(ctx, name, drafts[i]));
    }
    return levels;
}

Draft read_yacas(Scanner *scanner) {
    Formulas *formulas = formulas_new(scanner, NULL);
    scanner->free_form = true;
    while (scan_next_line(scanner)) {
        if (scan_take_word(scanner, "Simplify")) /* the script's check of itself */
            while (scan_peek(scanner) != ';' && *scanner->at) scanner->at++;
        else
            formulas_read_assignment(formulas);
        scan_expect(scanner, ';');
    }
    return formulas_finish_assignments(formulas);
}

Draft read_exp(Scanner *scanner) {
    Formulas *formulas = formulas_new(scanner, NULL);
    while (scan_next_line(scanner)) {
        formulas_read_triple(formulas);
        scan_expect_line_end(scanner);
    }
    return formulas_finish_triples(formulas);
}
