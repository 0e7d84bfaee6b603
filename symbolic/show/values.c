#include "symbolic/show/values.h"

Value value_multiply(const Page *page, Value a, Value b) {
    Value product = {a.is_negative != b.is_negative, a.size ? a.size : b.size};
    if (a.size && b.size)
        product.size = string_format(page->ctx, "%s%s%s", a.size, page->notation->times, b.size);
    return product;
}

void value_add_to(Text *sum, Value value) {
    if (sum->length > 0)
        text_add(sum, value.is_negative ? " - " : " + ");
    else if (value.is_negative)
        text_add(sum, "-");
    text_add(sum, "%s", value.size ? value.size : "1");
}

const char *value_string(const Page *page, Value value) {
    Text text = {.ctx = page->ctx};
    value_add_to(&text, value);
    return text_string(&text);
}

Value value_of_coefficient(Page *page, Coefficient coefficient) {
    Context *ctx = page->ctx;
    Value value = {.is_negative = mpq_sgn(coefficient.constant) < 0};
    Rational size =
        value.is_negative ? rational_negate(ctx, coefficient.constant) : coefficient.constant;
    if (!rational_is(size, 1))
        value.size = number_string(page, &(Expr){EXPR_NUMBER, .number = size}, NULL, (Corner){0});
    for (int f = 0; f < coefficient.factors.count; f++) {
        const char *factor = number_string(page, coefficient.factors.items[f], NULL, (Corner){0});
        value = value_multiply(page, value, (Value){.size = factor});
    }
    for (int d = 0; d < coefficient.divisors.count; d++)
        value.size = string_format(ctx, "%s / %s", value.size ? value.size : "1",
                                   divisor_string(page, coefficient.divisors.items[d]));
    if (coefficient.divisors.count > 0) value.size = string_format(ctx, "(%s)", value.size);
    return value;
}

static const char *source_string(Page *page, const Piece *piece, Corner place) {
    switch (piece->kind) {
    case PIECE_OPERAND:
        return page_entry(page, page_name(page, piece->operand->name), piece->operand->is_column,
                          place);
    case PIECE_FORM:
        return page_entry(page, page_name(page, page_define(page, piece->form)),
                          affine_compare(piece->form->cols, affine_constant(1)) == 0, place);
    case PIECE_FORMULA: return number_string(page, piece->entry, piece->formula, place);
    default: return NULL;
    }
}

Value value_of_piece(Page *page, const Piece *piece, Affine i, Affine j) {
    Value coefficient = value_of_coefficient(page, piece->coefficient);
    Corner place = index_map_apply(page->ctx, piece->map, i, j);
    return value_multiply(page, coefficient, (Value){.size = source_string(page, piece, place)});
}
