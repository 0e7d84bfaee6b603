/* A small thin product and its image, one column of vectors at a time. Row by row, each triangle
 * would have short loops of changing length that end in a partial vector. */
#include "codegen/lower/pass.h"

#include <string.h>

typedef struct {
    const Pass *lower, *upper;
    bool lower_has_diagonal;
    int64_t first, end; /* of the rows, and of the columns */
    int width;
} MirroredSquare;

/* Whether the pass covers just the entries of the square on one side of the cut. */
static bool fills(const Pass *pass, Span side, int cut, bool below) {
    Context *ctx = pass->lowering->ctx;
    const Facts *facts = pass->lowering->facts;
    Region half = {0}, region = pass->step.target.region;
    half.spans[AXIS_ROW] = half.spans[AXIS_COL] = side;
    half = (below ? region_from : region_to)(ctx, facts, half, AXIS_DIAGONAL, affine_constant(cut));
    return region_contains(ctx, facts, half, region) && region_contains(ctx, facts, region, half);
}

static const char *address_of(const Pass *pass) {
    return block_address(pass->lowering->ctx, &pass->step.target, pass->i, pass->j);
}

static void write_rows(const Pass *pass, int width, const char *count, const char *from,
                       const char *to) {
    text_add(pass->lowering->emitter.body, "for (i64 i = %s; i < %s; i++) {\n%s%s}\n", from, to,
             start_row(pass), update_entries(pass, width, count));
}

static void declare_value(const Pass *pass, int width, const char *count, const char *name) {
    Text *body = pass->lowering->emitter.body;
    text_add(body, "vec%d %s;\n{\n%s", width, name, start_row(pass));
    const char *value = entries_value(pass, width, count, body);
    text_add(body, "%s = %s;\n}\n", name, value);
}

/* The columns from j on. On the diagonal both values come before either store, since a load would
 * wait for a masked store. */
static void write_columns(const MirroredSquare *square, int lanes) {
    Context *ctx = square->lower->lowering->ctx;
    Text *body = square->lower->lowering->emitter.body;
    int width = square->width;
    const char *count = lanes < width ? spell_int(ctx, affine_constant(lanes)) : NULL;
    const char *past = string_format(ctx, "j + %d", lanes), *address = address_of(square->lower);
    const char *cut = square->lower_has_diagonal ? "i - j + 1" : "i - j";
    write_rows(square->upper, width, count, spell_int(ctx, affine_constant(square->first)), "j");
    text_add(body, "for (i64 i = j; i < %s; i++) {\n", past);
    declare_value(square->lower, width, count, "below");
    declare_value(square->upper, width, count, "above");
    text_add(body, "store_first%d(%s, below, %s);\nstore_between%d(%s, above, %s, %d);\n}\n", width,
             address, cut, width, address, cut, lanes);
    if (!count)
        write_rows(square->lower, width, NULL, past, spell_int(ctx, affine_constant(square->end)));
}

bool write_square(const Pass *pass, const Pass *image, int width) {
    Context *ctx = pass->lowering->ctx;
    Text *body = pass->lowering->emitter.body;
    Span side = pass->step.target.region.spans[AXIS_ROW];
    Affine first = int_largest(ctx, side.from), end = int_smallest(ctx, side.to);
    bool is_lower = fills(pass, side, 0, true) && fills(image, side, 0, false);
    if (!affine_is_constant(first) || !affine_is_constant(end) ||
        strcmp(address_of(pass), address_of(image)) != 0 ||
        !(is_lower || (fills(pass, side, 1, false) && fills(image, side, 1, true))))
        return false;
    MirroredSquare square = {is_lower ? pass : image,
                             is_lower ? image : pass,
                             is_lower,
                             first.constant,
                             end.constant,
                             width};
    int rest = (int)((end.constant - first.constant) % width);
    Affine last = affine_constant(end.constant - rest);
    if (last.constant > first.constant) {
        text_add(body, "for (i64 j = %s; j < %s; j += %d) {\n", spell_int(ctx, first),
                 spell_int(ctx, last), width);
        write_columns(&square, width);
        text_add(body, "}\n");
    }
    if (rest > 0) {
        text_add(body, "{\ni64 j = %s;\n", spell_int(ctx, last));
        write_columns(&square, rest);
        text_add(body, "}\n");
    }
    return true;
}
