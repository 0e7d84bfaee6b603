/* New schemes from old. Each construction works on the straight-line programs, and so keeps the
 * sums that its operands share. */
#include "symbolic/base/text.h"
#include "symbolic/scheme/draft.h"

#include <string.h>

static const char AXIS_NAMES[] = "mkn";
static const char *const ORIENTATIONS[SCHEME_ORIENTATIONS] = {"mkn", "knm", "nmk",
                                                              "nkm", "mnk", "kmn"};
enum { TRANSPOSED = 3 };

/* Seen as a trilinear form, a scheme treats A, B and C alike: each is a side, which spans two axes
 * and has a map from its blocks to the products. */
typedef struct {
    SchemeAxis rows, columns;
} MatrixAxes;
enum { SIDE_COUNT = 3 };
static const MatrixAxes SIDES[SIDE_COUNT] = {
    {SCHEME_M, SCHEME_K}, {SCHEME_K, SCHEME_N}, {SCHEME_M, SCHEME_N}};

int scheme_extent(const Scheme *scheme, SchemeAxis axis) {
    return axis == SCHEME_M ? scheme->m : axis == SCHEME_K ? scheme->k : scheme->n;
}

/* The side may be any two different axes, in either order. */
static LinearMap map_of(Context *ctx, const Scheme *scheme, MatrixAxes side) {
    if (side.rows > side.columns) {
        LinearMap map = map_of(ctx, scheme, (MatrixAxes){side.columns, side.rows});
        const int *places = transposed_blocks(ctx, scheme_extent(scheme, side.columns),
                                              scheme_extent(scheme, side.rows));
        return linear_map_rename(ctx, &map, map.inputs, places);
    }
    if (side.columns == SCHEME_K) return scheme->left;
    return side.rows == SCHEME_K ? scheme->right : linear_map_transpose(ctx, &scheme->result);
}

static Draft from_sides(Context *ctx, const int *shape, const LinearMap *maps) {
    LinearMap result = linear_map_transpose(ctx, &maps[2]);
    return (Draft){shape[SCHEME_M], shape[SCHEME_K], shape[SCHEME_N], maps[0], maps[1], result};
}

const char *scheme_orientation_name(int orientation) {
    return ORIENTATIONS[orientation];
}

const Scheme *scheme_permute(Context *ctx, const Scheme *scheme, int orientation) {
    if (orientation == 0) return scheme;
    SchemeAxis old[SCHEME_AXES];
    int shape[SCHEME_AXES];
    for (int axis = 0; axis < SCHEME_AXES; axis++) {
        old[axis] = (SchemeAxis)(strchr(AXIS_NAMES, ORIENTATIONS[orientation][axis]) - AXIS_NAMES);
        shape[axis] = scheme_extent(scheme, old[axis]);
    }
    LinearMap maps[SIDE_COUNT];
    for (int s = 0; s < SIDE_COUNT; s++)
        maps[s] = map_of(ctx, scheme, (MatrixAxes){old[SIDES[s].rows], old[SIDES[s].columns]});
    const char *name = string_format(ctx, "%s:%s", scheme->name, ORIENTATIONS[orientation]);
    return draft_finish(ctx, name, from_sides(ctx, shape, maps));
}

const Scheme *scheme_transpose(Context *ctx, const Scheme *scheme) {
    return scheme_permute(ctx, scheme, TRANSPOSED);
}

const Scheme *scheme_classical(Context *ctx, int m, int k, int n) {
    const char *name = string_format(ctx, "%dx%dx%d", m, k, n);
    if (m < 1 || k < 1 || n < 1) fail(ctx, FAILURE_INPUT, "%s: error: a dimension is zero", name);
    scheme_check_limits(ctx, name, m, k, n, checked_multiply(ctx, (int64_t)m * k, n));
    LinearMap maps[SIDE_COUNT] = {{m * k}, {k * n}, {m * n}};
    for (int l = 0; l < m * n; l++)
        for (int p = 0; p < k; p++) {
            linear_map_add_output(ctx, &maps[0], l / n * k + p);
            linear_map_add_output(ctx, &maps[1], p * n + l % n);
            linear_map_add_output(ctx, &maps[2], l);
        }
    return draft_finish(ctx, name, from_sides(ctx, (int[]){m, k, n}, maps));
}

/* The outer map runs once for each place within a block, then the inner map on each of its sums. */
static LinearMap tensor_side(Context *ctx, const Scheme *outer, const Scheme *inner,
                             MatrixAxes side) {
    LinearMap first = map_of(ctx, outer, side), second = map_of(ctx, inner, side);
    int outer_columns = scheme_extent(outer, side.columns);
    int rows = scheme_extent(inner, side.rows), columns = scheme_extent(inner, side.columns);
    LinearMap map = {first.inputs * second.inputs};
    int *arguments = NEW_ARRAY(ctx, int, map.inputs);
    const int **sums = NEW_ARRAY(ctx, const int *, second.inputs);
    for (int place = 0; place < second.inputs; place++) {
        for (int block = 0; block < first.inputs; block++) {
            int row = block / outer_columns * rows + place / columns;
            int column = block % outer_columns * columns + place % columns;
            arguments[block] = row * outer_columns * columns + column;
        }
        sums[place] = linear_map_call(ctx, &map, &first, arguments);
    }
    for (int r = 0; r < outer->rank; r++) {
        for (int place = 0; place < second.inputs; place++) arguments[place] = sums[place][r];
        const int *factors = linear_map_call(ctx, &map, &second, arguments);
        for (int s = 0; s < inner->rank; s++) linear_map_add_output(ctx, &map, factors[s]);
    }
    return map;
}

const Scheme *scheme_tensor(Context *ctx, const Scheme *outer, const Scheme *inner) {
    const char *name = string_format(ctx, "(%s*%s)", outer->name, inner->name);
    int shape[] = {outer->m * inner->m, outer->k * inner->k, outer->n * inner->n};
    scheme_check_limits(ctx, name, shape[0], shape[1], shape[2], outer->rank * inner->rank);
    LinearMap maps[SIDE_COUNT];
    for (int s = 0; s < SIDE_COUNT; s++) maps[s] = tensor_side(ctx, outer, inner, SIDES[s]);
    return draft_finish(ctx, name, draft_share(ctx, from_sides(ctx, shape, maps)));
}

const Scheme *scheme_flatten(Context *ctx, SchemeLevels levels) {
    if (levels.count == 0) return scheme_classical(ctx, 1, 1, 1);
    SchemeSummary whole = scheme_summarize(ctx, levels);
    scheme_check_limits(ctx, "the expanded tensor product", whole.m, whole.k, whole.n, whole.rank);
    const Scheme *product = levels.items[0];
    for (int i = 1; i < levels.count; i++) product = scheme_tensor(ctx, product, levels.items[i]);
    return product;
}

/* Appends the products of a scheme whose blocks start at `origin` within `shape`. */
static void add_part(Context *ctx, LinearMap *map, MatrixAxes side, const int *shape,
                     const Scheme *part, const int *origin) {
    LinearMap called = map_of(ctx, part, side);
    int columns = scheme_extent(part, side.columns);
    int *arguments = NEW_ARRAY(ctx, int, called.inputs);
    for (int block = 0; block < called.inputs; block++)
        arguments[block] = (origin[side.rows] + block / columns) * shape[side.columns] +
                           origin[side.columns] + block % columns;
    const int *factors = linear_map_call(ctx, map, &called, arguments);
    for (int r = 0; r < part->rank; r++) linear_map_add_output(ctx, map, factors[r]);
}

const Scheme *scheme_sum(Context *ctx, const Scheme *first, const Scheme *second,
                         SchemeAxis along) {
    const char *name =
        string_format(ctx, "(%s+%c+%s)", first->name, AXIS_NAMES[along], second->name);
    int shape[] = {first->m, first->k, first->n}, origin[SCHEME_AXES] = {0};
    for (SchemeAxis axis = SCHEME_M; axis < SCHEME_AXES; axis++)
        if (axis != along && shape[axis] != scheme_extent(second, axis))
            fail(ctx, FAILURE_INPUT,
                 "%s: error: <%d,%d,%d> and <%d,%d,%d> cannot be summed along %c, as they also "
                 "differ in %c",
                 name, first->m, first->k, first->n, second->m, second->k, second->n,
                 AXIS_NAMES[along], AXIS_NAMES[axis]);
    origin[along] = shape[along];
    shape[along] += scheme_extent(second, along);
    scheme_check_limits(ctx, name, shape[0], shape[1], shape[2], first->rank + second->rank);
    LinearMap maps[SIDE_COUNT];
    for (int s = 0; s < SIDE_COUNT; s++) {
        maps[s] = (LinearMap){shape[SIDES[s].rows] * shape[SIDES[s].columns]};
        add_part(ctx, &maps[s], SIDES[s], shape, first, (int[SCHEME_AXES]){0});
        add_part(ctx, &maps[s], SIDES[s], shape, second, origin);
    }
    return draft_finish(ctx, name, draft_share(ctx, from_sides(ctx, shape, maps)));
}
