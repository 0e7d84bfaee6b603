#include "symbolic/scheme/draft.h"

#include "symbolic/base/text.h"

void scheme_check_limits(Context *ctx, const char *name, int64_t m, int64_t k, int64_t n,
                         int64_t rank) {
    if (m > SCHEME_MAX_DIMENSION || k > SCHEME_MAX_DIMENSION || n > SCHEME_MAX_DIMENSION ||
        rank > SCHEME_MAX_RANK)
        fail(ctx, FAILURE_LIMIT,
             "%s: error: <%lld,%lld,%lld> with rank %lld is past the limits of a single level, "
             "dimension %d and rank %d",
             name, (long long)m, (long long)k, (long long)n, (long long)rank, SCHEME_MAX_DIMENSION,
             SCHEME_MAX_RANK);
}

const int *transposed_blocks(Context *ctx, int rows, int columns) {
    int *places = NEW_ARRAY(ctx, int, rows *columns);
    for (int i = 0; i < rows * columns; i++) places[i] = i % columns * rows + i / columns;
    return places;
}

const char *block_name(Context *ctx, char matrix, int row, int column) {
    return string_format(ctx, "%c%d%s%d", matrix, row + 1, row < 9 && column < 9 ? "" : "_",
                         column + 1);
}

/* A row for each output. */
static const Rational *matrix_of(Context *ctx, const LinearMap *map) {
    LinearMap expanded = linear_map_expand(ctx, map);
    Rational *matrix = NEW_ARRAY(ctx, Rational, map->outputs.count * map->inputs);
    Rational zero = rational_of(ctx, 0, 1);
    for (int o = 0; o < map->outputs.count; o++) {
        Rational *row = matrix + o * map->inputs;
        LinearForm form = expanded.outputs.items[o];
        for (int i = 0; i < map->inputs; i++) row[i] = zero;
        for (int t = 0; t < form.count; t++) row[form.items[t].value] = form.items[t].coefficient;
    }
    return matrix;
}

const Scheme *draft_finish(Context *ctx, const char *name, Draft draft) {
    Scheme *scheme = NEW(ctx, Scheme);
    *scheme = (Scheme){name, draft.m, draft.k, draft.n, draft.result.inputs};
    scheme->left = linear_map_tidy(ctx, &draft.left);
    scheme->right = linear_map_tidy(ctx, &draft.right);
    scheme->result = linear_map_tidy(ctx, &draft.result);
    LinearMap by_product = linear_map_transpose(ctx, &scheme->result);
    scheme->u = matrix_of(ctx, &scheme->left);
    scheme->v = matrix_of(ctx, &scheme->right);
    scheme->w = matrix_of(ctx, &by_product);
    return scheme;
}

Draft draft_share(Context *ctx, Draft draft) {
    LinearMap *maps[] = {&draft.left, &draft.right, &draft.result};
    for (int i = 0; i < COUNT_OF(maps); i++) {
        *maps[i] = linear_map_tidy(ctx, maps[i]);
        if (maps[i]->steps.count == 0) *maps[i] = linear_map_share(ctx, maps[i]);
    }
    return draft;
}

static void drop_idle_products(Context *ctx, Draft *draft) {
    LinearMap sides[] = {draft->left, draft->right, linear_map_transpose(ctx, &draft->result)};
    int rank = draft->result.inputs;
    bool *idle = NEW_ARRAY(ctx, bool, rank);
    for (int side = 0; side < COUNT_OF(sides); side++) {
        LinearMap expanded = linear_map_expand(ctx, &sides[side]);
        for (int r = 0; r < rank; r++) idle[r] |= expanded.outputs.items[r].count == 0;
    }
    for (int side = 0; side < COUNT_OF(sides); side++) {
        LinearMap kept = {sides[side].inputs, .steps = sides[side].steps};
        for (int r = 0; r < rank; r++)
            if (!idle[r]) PUSH(ctx, kept.outputs, sides[side].outputs.items[r]);
        sides[side] = kept;
    }
    draft->left = sides[0];
    draft->right = sides[1];
    draft->result = linear_map_transpose(ctx, &sides[2]);
}

typedef struct {
    const char *name;
    Draft draft;
    const Scheme *scheme;
} Admission;

static void admit(Context *ctx, void *data) {
    Admission *admission = data;
    Draft *draft = &admission->draft;
    brent_check(ctx, draft);
    drop_idle_products(ctx, draft);
    admission->scheme = draft_finish(ctx, admission->name, draft_share(ctx, *draft));
}

const Scheme *draft_admit(Context *ctx, const char *name, Draft draft) {
    scheme_check_limits(ctx, name, draft.m, draft.k, draft.n, draft.result.inputs);
    Admission admission = {name, draft};
    Failure failure = context_try(ctx, admit, &admission);
    if (failure != FAILURE_NONE) fail(ctx, failure, "%s: error: %s", name, context_message(ctx));
    return admission.scheme;
}
