/* Steps in words, for `explain` and for the comments in emitted code. */
#include "codegen/schedule/schedule.h"

#include <string.h>

enum { MAX_LISTED_BLOCKS = 4, MAX_NUMBER_LENGTH = 60 };

const char *buffer_name(Context *ctx, const Buffer *buffer) {
    if (buffer->operand) return buffer->operand->name;
    return string_format(ctx, "%s%d",
                         buffer->is_pivots  ? "pivots"
                         : buffer->is_panel ? "panel"
                                            : "t",
                         buffer->number);
}

static const char *cuts_string(Context *ctx, Cuts cuts, const char *function) {
    if (cuts.count == 1) return affine_string(ctx, cuts.items[0]);
    Text text = {.ctx = ctx};
    text_add(&text, "%s", function);
    for (int c = 0; c < cuts.count; c++)
        text_add(&text, "%s%s", c == 0 ? "(" : ", ", affine_string(ctx, cuts.items[c]));
    text_add(&text, ")");
    return text_string(&text);
}

static const char *range_string(Context *ctx, Span span, Span whole) {
    if (region_compare((Region){.spans = {span}}, (Region){.spans = {whole}}) == 0) return ":";
    return string_format(ctx, "%s:%s", cuts_string(ctx, span.from, "max"),
                         cuts_string(ctx, span.to, "min"));
}

static const char *shaped(Context *ctx, Region region, const char *name) {
    Span span = region.spans[AXIS_DIAGONAL];
    Affine only;
    const char *word = span.from.count > 0 ? "lower" : "upper";
    if (region_is_rectangle(region)) return name;
    if (span.from.count > 0 && span.to.count > 0)
        word = span_is_single(ctx, span, &only) ? "diagonal" : "band";
    return string_format(ctx, "%s(%s)", region_has_antidiagonal(region) ? "corner" : word, name);
}

static const char *number_string(Context *ctx, const Expr *number) {
    const char *text = number->name ? number->name : expr_string(ctx, number);
    if (strlen(text) > MAX_NUMBER_LENGTH) return "(...)";
    return strpbrk(text, " /") && number->kind != EXPR_ENTRY ? string_format(ctx, "(%s)", text)
                                                             : text;
}

static const char *scaled_string(Context *ctx, Coefficient coefficient, const char *value) {
    Text text = {.ctx = ctx};
    if (rational_is(coefficient.constant, -1))
        text_add(&text, "-");
    else if (!rational_is(coefficient.constant, 1))
        text_add(&text, "%s * ", string_of_double(ctx, rational_to_double(coefficient.constant)));
    for (int f = 0; f < coefficient.factors.count; f++)
        text_add(&text, "%s * ", number_string(ctx, coefficient.factors.items[f]));
    text_add(&text, "%s", value);
    for (int d = 0; d < coefficient.divisors.count; d++)
        text_add(&text, " / %s", number_string(ctx, coefficient.divisors.items[d]));
    return text_string(&text);
}

/* Such as "a[i - j]". */
static const char *indexed(Context *ctx, Block block, const char *name) {
    Corner at = any_entry(ctx), place = index_map_apply(ctx, block.map, at.row, at.col);
    const char *row = affine_string(ctx, place.row);
    if (block.buffer->operand && block.buffer->operand->is_column)
        return string_format(ctx, "%s[%s]", name, row);
    return string_format(ctx, "%s[%s, %s]", name, row, affine_string(ctx, place.col));
}

static const char *place_string(Context *ctx, Block block) {
    if (block.entry) {
        const char *entry = expr_string(ctx, block.entry);
        return shaped(ctx, block.region,
                      string_format(ctx, "[%.*s%s]", MAX_NUMBER_LENGTH, entry,
                                    strlen(entry) > MAX_NUMBER_LENGTH ? " ..." : ""));
    }
    if (!block.buffer) return shaped(ctx, block.region, "ones");
    const char *name = buffer_name(ctx, block.buffer);
    if (!map_is_rigid(block.map)) return shaped(ctx, block.region, indexed(ctx, block, name));
    Region region = region_behind(ctx, block.region, rigid_inverse(ctx, block.map));
    const Span *whole = block.buffer->region.spans;
    const char *rows = range_string(ctx, region.spans[AXIS_ROW], whole[AXIS_ROW]);
    const char *cols = range_string(ctx, region.spans[AXIS_COL], whole[AXIS_COL]);
    if (block.buffer->operand && block.buffer->operand->is_column && strcmp(rows, ":") != 0)
        name = string_format(ctx, "%s[%s]", name, rows);
    else if (strcmp(rows, ":") != 0 || strcmp(cols, ":") != 0)
        name = string_format(ctx, "%s[%s, %s]", name, rows, cols);
    return string_format(ctx, "%s%s", shaped(ctx, region, name),
                         index_map_is_transposed(block.map) ? "'" : "");
}

static const char *block_string(Context *ctx, Block block) {
    return scaled_string(ctx, block.coefficient, place_string(ctx, block));
}

static const char *joined(Context *ctx, Blocks blocks, const char *between) {
    if (blocks.count == 0) return "0";
    Text text = {.ctx = ctx};
    int b = 0;
    for (int end; b < blocks.count && b < MAX_LISTED_BLOCKS; b = end) {
        Blocks inside;
        const Bracket *bracket = blocks.items[b].bracket;
        end = bracket_end(ctx, blocks, b, &inside);
        const char *term =
            bracket ? scaled_string(ctx, bracket->coefficient,
                                    string_format(ctx, "(%s)", joined(ctx, inside, between)))
                    : block_string(ctx, blocks.items[b]);
        bool subtracts = b > 0 && term[0] == '-' && strcmp(between, " + ") == 0;
        text_add(&text, "%s%s", subtracts ? " - " : b > 0 ? between : "", term + subtracts);
    }
    if (b < blocks.count) text_add(&text, "%s%d more", between, blocks.count - b);
    return text_string(&text);
}

static const char *mosaic_string(Context *ctx, Blocks blocks) {
    return string_format(ctx, blocks.count > 1 ? "{%s}" : "%s", joined(ctx, blocks, ", "));
}

static const char *product_string(Context *ctx, const Step *step, const char *target) {
    bool accumulates = coefficient_is(step->beta, 1);
    const char *a = mosaic_string(ctx, step->a);
    const char *product =
        step->kind != STEP_SCALE ? string_format(ctx, "%s * %s", a, mosaic_string(ctx, step->b))
        : step->b.count > 0      ? string_format(ctx, "%s .* %s", a, joined(ctx, step->b, " .* "))
                                 : a;
    const char *text = string_format(ctx, "%s %s %s", target, accumulates ? "+=" : "=",
                                     scaled_string(ctx, step->alpha, product));
    if (accumulates || coefficient_is(step->beta, 0)) return text;
    return string_format(ctx, "%s + %s", text, scaled_string(ctx, step->beta, target));
}

static const char *factor_string(Context *ctx, const Step *step) {
    const char *matrix = block_string(ctx, step->a.items[0]);
    if (!step->target.buffer) return string_format(ctx, "check the diagonal of %s", matrix);
    return string_format(ctx, "%s = %s(%s)", matrix,
                         step->factors->kind == SOLVE_LU ? "lu" : "chol",
                         buffer_name(ctx, step->target.buffer));
}

static const char *operation_string(Context *ctx, const Step *step) {
    if (step->kind == STEP_NUMBER) return number_string(ctx, step->number);
    if (step->kind == STEP_FACTOR) return factor_string(ctx, step);
    const char *target = place_string(ctx, step->target);
    if (step->kind == STEP_PRODUCT || step->kind == STEP_THIN_PRODUCT ||
        step->kind == STEP_SPARSE_PRODUCT || step->kind == STEP_SCALE)
        return product_string(ctx, step, target);
    if (step->kind == STEP_CONSTANTS || step->kind == STEP_ENTRIES)
        return string_format(ctx, "%s %s %s", target, step->kind == STEP_ENTRIES ? "gets" : "=",
                             mosaic_string(ctx, step->a));
    if (step->kind == STEP_MIRROR) return string_format(ctx, "%s = its mirror image", target);
    if (step->kind != STEP_SOLVE)
        return string_format(ctx, "%s = %s", target, joined(ctx, step->a, " + "));
    Block matrix = step->a.items[0];
    if (step->transposed) matrix = block_through(ctx, matrix, MIRRORED_PLACE);
    return string_format(ctx, "%s = %s \\ %s", target, block_string(ctx, matrix), target);
}

const char *step_string(Context *ctx, const Step *step) {
    Text text = {.ctx = ctx};
    text_add(&text, "%s%s", operation_string(ctx, step),
             step->has_image ? ", and likewise its mirror image" : "");
    for (int p = 0; p < step->packing.count; p++)
        text_add(&text, "%s%s", p == 0 ? ", with " : ", ",
                 step_string(ctx, &step->packing.items[p]));
    return text_string(&text);
}
