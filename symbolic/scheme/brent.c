/* Brent's equations: summed over the products, u[i] v[j] w[l] is 1 if A_i B_j belongs in C_l, and 0
 * otherwise. Each of the three maps is scaled to integers first, so that no sum needs a gcd. */
#include "symbolic/base/text.h"
#include "symbolic/scheme/draft.h"

enum {
    MAX_WORK = 100000000, /* multiplications of one limb by another, roughly */
    COMPARISONS_PER_MULTIPLICATION = 8,
    /* PLinOpt's files write the root of 3 as 1013, and so hold modulo (1013^2 - 3) / 2. */
    ROOT_OF_3_MODULUS = 513083,
};
static const double ROUNDING_ERROR = 1e-3;

/* A map without steps, times the least common denominator of its coefficients. */
typedef struct {
    LinearMap map;
    mpz_ptr scale;
    size_t limbs; /* of the largest coefficient */
} Scaled;

typedef struct {
    Context *ctx;
    const Draft *draft;
    Scaled by_a, by_b, by_product; /* block to products, twice, and product to blocks of C */
    mpz_ptr one, factor;           /* `one` is the product of the scales */
    mpq_ptr *sums;                 /* integers, for each block of C */
    const char *first_failure;
    mpz_ptr error_divisor, largest_error;
} Check;

static mpz_ptr integer_variable(Context *ctx) {
    return mpq_numref(rational_variable(ctx));
}

static Scaled scale_to_integers(Context *ctx, LinearMap map) {
    Scaled scaled = {map, integer_variable(ctx), 1};
    mpz_set_ui(scaled.scale, 1);
    for (int o = 0; o < map.outputs.count; o++)
        for (int t = 0; t < map.outputs.items[o].count; t++) {
            mpz_lcm(scaled.scale, scaled.scale,
                    mpq_denref(map.outputs.items[o].items[t].coefficient));
            if (mpz_sizeinbase(scaled.scale, 2) > LINEAR_MAX_BITS)
                fail(ctx, FAILURE_LIMIT, "the common denominator is past the limit of %d bits",
                     LINEAR_MAX_BITS);
        }
    mpq_ptr scale = rational_variable(ctx);
    mpq_set_z(scale, scaled.scale);
    for (int o = 0; o < map.outputs.count; o++)
        for (int t = 0; t < map.outputs.items[o].count; t++) {
            Rational *coefficient = &map.outputs.items[o].items[t].coefficient;
            if (!rational_is(scale, 1)) *coefficient = rational_multiply(ctx, *coefficient, scale);
            size_t limbs = mpz_size(mpq_numref(*coefficient));
            if (limbs > scaled.limbs) scaled.limbs = limbs;
        }
    return scaled;
}

static Scaled scaled_columns(Context *ctx, const LinearMap *map) {
    LinearMap expanded = linear_map_expand(ctx, map);
    return scale_to_integers(ctx, linear_map_transpose(ctx, &expanded));
}

/* Adds to the sums every product that holds both A_i and B_j. */
static void sum_products(Check *check, int i, int j) {
    LinearForm u = check->by_a.map.outputs.items[i], v = check->by_b.map.outputs.items[j];
    for (int x = 0, y = 0; x < u.count && y < v.count;) {
        int order = u.items[x].value - v.items[y].value;
        if (order == 0) {
            mpz_mul(check->factor, mpq_numref(u.items[x].coefficient),
                    mpq_numref(v.items[y].coefficient));
            LinearForm w = check->by_product.map.outputs.items[u.items[x].value];
            for (int t = 0; t < w.count; t++)
                mpz_addmul(mpq_numref(check->sums[w.items[t].value]), check->factor,
                           mpq_numref(w.items[t].coefficient));
        }
        x += order <= 0;
        y += order >= 0;
    }
}

/* The sum for C_l holds its error. */
static void record_failure(Check *check, int i, int j, int l, bool wanted) {
    Context *ctx = check->ctx;
    mpz_ptr error = mpq_numref(check->sums[l]);
    if (!check->first_failure) {
        int k = check->draft->k, n = check->draft->n;
        mpq_ptr found = rational_variable(ctx);
        mpq_set_num(found, error);
        mpq_set_den(found, check->one);
        mpq_canonicalize(found);
        check->first_failure = string_format(
            ctx, "%s*%s enters %s with coefficient %s, not %d", block_name(ctx, 'a', i / k, i % k),
            block_name(ctx, 'b', j / n, j % n), block_name(ctx, 'c', l / n, l % n),
            rational_string(ctx, rational_add(ctx, found, rational_of(ctx, wanted, 1))), wanted);
    }
    mpz_gcd(check->error_divisor, check->error_divisor, error);
    if (mpz_cmpabs(error, check->largest_error) > 0) mpz_abs(check->largest_error, error);
    mpz_set_ui(error, 0);
}

static void check_pair(Check *check, int i, int j) {
    int m = check->draft->m, k = check->draft->k, n = check->draft->n;
    sum_products(check, i, j);
    int home = i % k == j / n ? i / k * n + j % n : -1;
    if (home >= 0)
        mpz_sub(mpq_numref(check->sums[home]), mpq_numref(check->sums[home]), check->one);
    for (int l = 0; l < m * n; l++)
        if (mpq_sgn(check->sums[l]) != 0) record_failure(check, i, j, l, l == home);
}

static bool holds_modulo(const Check *check, unsigned long modulus) {
    return mpz_divisible_ui_p(check->error_divisor, modulus) &&
           mpz_gcd_ui(NULL, check->one, modulus) == 1;
}

/* What the errors so far have in common; NULL if nothing, which no further error can change. */
static const char *diagnose(const Check *check) {
    if (holds_modulo(check, ROOT_OF_3_MODULUS)) return "irrational: 1013 stands for sqrt(3) in it";
    if (holds_modulo(check, 2)) return "valid only mod 2, not over the rationals";
    if (mpz_get_d(check->largest_error) < ROUNDING_ERROR * mpz_get_d(check->one))
        return "approximate: its coefficients look rounded";
    return NULL;
}

/* For each product, how many blocks it reads. */
static const int64_t *count_by_product(Context *ctx, const LinearMap *by_block) {
    int64_t *counts = NEW_ARRAY(ctx, int64_t, by_block->inputs);
    for (int o = 0; o < by_block->outputs.count; o++)
        for (int t = 0; t < by_block->outputs.items[o].count; t++)
            counts[by_block->outputs.items[o].items[t].value]++;
    return counts;
}

static void require_affordable(const Check *check) {
    const Draft *draft = check->draft;
    const int64_t *u = count_by_product(check->ctx, &check->by_a.map);
    const int64_t *v = count_by_product(check->ctx, &check->by_b.map);
    int64_t a_blocks = draft->m * draft->k, b_blocks = draft->k * draft->n;
    int64_t multiplications = 0, comparisons = a_blocks * b_blocks * draft->m * draft->n;
    for (int r = 0; r < draft->result.inputs; r++) {
        multiplications += u[r] * v[r] * (check->by_product.map.outputs.items[r].count + 1);
        comparisons += u[r] * b_blocks + v[r] * a_blocks;
    }
    int64_t limbs = (int64_t)(check->by_a.limbs * check->by_b.limbs * check->by_product.limbs);
    if (multiplications * limbs + comparisons / COMPARISONS_PER_MULTIPLICATION > MAX_WORK)
        fail(check->ctx, FAILURE_LIMIT,
             "checking Brent's equations for <%d,%d,%d> is past the limit of %d operations",
             draft->m, draft->k, draft->n, MAX_WORK);
}

void brent_check(Context *ctx, const Draft *draft) {
    Check check = {ctx,
                   draft,
                   scaled_columns(ctx, &draft->left),
                   scaled_columns(ctx, &draft->right),
                   scaled_columns(ctx, &draft->result),
                   .one = integer_variable(ctx),
                   .factor = integer_variable(ctx),
                   .sums = NEW_ARRAY(ctx, mpq_ptr, draft->m * draft->n),
                   .error_divisor = integer_variable(ctx),
                   .largest_error = integer_variable(ctx)};
    mpz_mul(check.one, check.by_a.scale, check.by_b.scale);
    mpz_mul(check.one, check.one, check.by_product.scale);
    for (int l = 0; l < draft->m * draft->n; l++) check.sums[l] = rational_variable(ctx);

    require_affordable(&check);
    const char *cause = "";
    for (int i = 0; cause && i < draft->m * draft->k; i++)
        for (int j = 0; cause && j < draft->k * draft->n; j++) {
            check_pair(&check, i, j);
            if (check.first_failure) cause = diagnose(&check);
        }
    if (check.first_failure)
        fail(ctx, FAILURE_INPUT,
             "the scheme is %s\n  the first of Brent's equations for <%d,%d,%d> to fail: %s",
             cause ? cause : "wrong", draft->m, draft->k, draft->n, check.first_failure);
}
