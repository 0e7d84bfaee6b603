/* What can be read off a scheme's coefficients. */
#include "symbolic/scheme/scheme.h"

#include <math.h>

static bool same_coefficients(const Rational *a, const Rational *b, int count) {
    for (int i = 0; i < count; i++)
        if (!mpq_equal(a[i], b[i])) return false;
    return true;
}

bool scheme_equal(const Scheme *a, const Scheme *b) {
    return a->m == b->m && a->k == b->k && a->n == b->n && a->rank == b->rank &&
           same_coefficients(a->u, b->u, a->rank * a->m * a->k) &&
           same_coefficients(a->v, b->v, a->rank * a->k * a->n) &&
           same_coefficients(a->w, b->w, a->rank * a->m * a->n);
}

static double row_norm(const Rational *matrix, int row, int columns) {
    double squares = 0;
    for (int i = row * columns; i < (row + 1) * columns; i++)
        if (mpq_sgn(matrix[i]) != 0) squares += pow(mpq_get_d(matrix[i]), 2);
    return sqrt(squares);
}

double scheme_growth(const Scheme *scheme) {
    double growth = 0;
    for (int r = 0; r < scheme->rank; r++)
        growth += row_norm(scheme->u, r, scheme->m * scheme->k) *
                  row_norm(scheme->v, r, scheme->k * scheme->n) *
                  row_norm(scheme->w, r, scheme->m * scheme->n);
    return growth;
}

/* One of the three maps of the levels from some level inwards. */
typedef struct {
    int64_t blocks, non_zeros, additions;
} MapCount;

/* The new level adds whole blocks, and each of its products repeats the levels within. */
static void add_outer_level(Context *ctx, MapCount *count, const Rational *matrix, int rank,
                            int blocks, const LinearMap *map) {
    int non_zeros = 0;
    for (int i = 0; i < rank * blocks; i++) non_zeros += mpq_sgn(matrix[i]) != 0;
    count->additions =
        checked_add(ctx, checked_multiply(ctx, linear_map_additions(map), count->blocks),
                    checked_multiply(ctx, rank, count->additions));
    count->non_zeros = checked_multiply(ctx, count->non_zeros, non_zeros);
    count->blocks = checked_multiply(ctx, count->blocks, blocks);
}

SchemeSummary scheme_summarize(Context *ctx, SchemeLevels levels) {
    SchemeSummary whole = {1, 1, 1, 1, .exponent = 3, .growth = 1};
    MapCount a = {1, 1, 0}, b = a, c = a;
    for (int i = levels.count - 1; i >= 0; i--) {
        const Scheme *level = levels.items[i];
        whole.m = checked_multiply(ctx, whole.m, level->m);
        whole.k = checked_multiply(ctx, whole.k, level->k);
        whole.n = checked_multiply(ctx, whole.n, level->n);
        whole.rank = checked_multiply(ctx, whole.rank, level->rank);
        whole.growth *= scheme_growth(level);
        add_outer_level(ctx, &a, level->u, level->rank, level->m * level->k, &level->left);
        add_outer_level(ctx, &b, level->v, level->rank, level->k * level->n, &level->right);
        add_outer_level(ctx, &c, level->w, level->rank, level->m * level->n, &level->result);
    }
    whole.additions = checked_add(ctx, checked_add(ctx, a.additions, b.additions), c.additions);
    whole.naive_additions =
        checked_add(ctx, checked_add(ctx, a.non_zeros - whole.rank, b.non_zeros - whole.rank),
                    c.non_zeros - c.blocks);
    double volume = (double)whole.m * (double)whole.k * (double)whole.n;
    if (volume > 1) whole.exponent = 3 * log((double)whole.rank) / log(volume);
    return whole;
}
