/* The worked examples of the papers, each under every order of its cuts. */
#include "symbolic/base/text.h"
#include "symbolic/hybrid/guess.h"
#include "symbolic/hybrid/sigma.h"
#include "tests/support/harness.h"
#include "tests/symbolic/hybrid/reduce.h"

#include <string.h>

/* A kernel whose last operand is its output, under a guessed order. */
typedef struct {
    Context *ctx;
    const Kernel *kernel;
    const Facts *facts;
    const Expr *result;
    Valuation guess;
    Layers left, right;
} Example;

static Valuation guess_for(Context *ctx, const Kernel *kernel, const char *order) {
    return guess_order(ctx, kernel, facts_with_order(ctx, kernel, order)).sizes;
}

static Example example_of(Context *ctx, const char *text, const char *name, const char *order) {
    const Kernel *kernel = harness_kernel(ctx, text, name, NULL);
    Example example = {ctx, kernel, kernel->facts,
                       kernel->operands.items[kernel->operands.count - 1]->result,
                       guess_for(ctx, kernel, order)};
    Forms *forms = forms_new(ctx, kernel);
    const Form *form = form_derive(forms, example.result);
    if (form->kind == FORM_PRODUCT)
        layers_of_product(ctx, forms, form, &example.guess, &example.left, &example.right);
    else
        example.left = layers_of_sum(ctx, forms, form, &example.guess);
    return example;
}

static Example example_in(Context *ctx, const char *file, const char *name, const char *order) {
    return example_of(ctx, file_read(ctx, test_source_path(ctx, file), 1 << 20).bytes, name, order);
}

static Generic short_sum(const Example *e) {
    return generic_short_sum(e->ctx, e->facts, &e->left, &e->guess);
}

static Generic normal_sum(const Example *e) {
    Generic sum = generic_sum(e->ctx, e->facts, &e->left);
    return generic_normalise(e->ctx, e->facts, &sum, &e->guess);
}

static void check_at(const Example *example, const Generic *generic, const char *settings) {
    Naive *naive = naive_new(example->ctx, example->kernel, settings, &(Random){3});
    check_generic(&(FormValues){.naive = naive}, generic, naive_evaluate(naive, example->result));
}

/* With each of the one-letter `cuts` at every place from 0 to 3. */
static void check_everywhere(const Example *example, const Generic *generic, const char *fixed,
                             const char *cuts) {
    for (int place = 0; *cuts && place <= 3; place++)
        check_everywhere(example, generic,
                         string_format(example->ctx, "%s,%c=%d", fixed, *cuts, place), cuts + 1);
    if (!*cuts) check_at(example, generic, fixed);
}

static const char *arguments_of(Context *ctx, const Generic *generic, HybridSet arguments) {
    Text text = {.ctx = ctx};
    for (int m = 0; m < arguments.count; m++) {
        const Piece *piece = generic->functions.items[arguments.members[m].element].piece;
        text_add(&text, "%s%s", arguments.members[m].multiplicity == 1 ? "" : "?",
                 piece ? piece->operand->name : "0");
    }
    return text_string(&text);
}

static void require_terms(Context *ctx, const Generic *generic, const char *expected) {
    Text text = {.ctx = ctx};
    for (int t = 0; t < generic->terms.count; t++)
        text_add(&text, "%s%s", t > 0 ? " " : "",
                 arguments_of(ctx, generic, generic->terms.items[t].arguments));
    REQUIRE(ctx, strcmp(text_string(&text), expected) == 0, "%s", text_string(&text));
}

static const char VECTORS[] = "kernel k\nsize n, h, l\nin a[h], b[n - h], c[l], d[n - l]\n"
                              "out w[n]\nw = [a; b] + [c; d]\n";

TEST(two_vectors_add_in_three_terms) {
    Example example = example_of(ctx, VECTORS, NULL, "h<l");
    Generic sum = short_sum(&example);
    require_terms(ctx, &sum, "ac bc bd");
    check_at(&example, &sum, "n=5,h=4,l=1");
    check_everywhere(&example, &sum, "n=3", "hl");

    example = example_of(ctx, VECTORS, NULL, "l<h");
    sum = short_sum(&example);
    require_terms(ctx, &sum, "ac ad bd");
    check_everywhere(&example, &sum, "n=3", "hl");
}

TEST(two_block_matrices_add_in_seven_regions) {
    Example example = example_in(ctx, "examples/mismatched.sb", "block_sum", NULL);
    Generic sum = short_sum(&example);
    require_terms(ctx, &sum, "A11B22 A12B22 A21B22 A22B11 A22B12 A22B21 A22B22");
    check_everywhere(&example, &sum, "n=3,m=3", "qrst");
}

TEST(the_nine_region_sum_is_rewritten_into_another_order) {
    Example example = example_in(ctx, "examples/mismatched.sb", "block_sum", "q<s, r<t");
    Generic sum = normal_sum(&example);
    require_terms(ctx, &sum, "A11B11 A12B11 A12B12 A21B11 A22B11 A22B12 A21B21 A22B21 A22B22");
    check_everywhere(&example, &sum, "n=3,m=3", "qrst");

    Valuation other = guess_for(ctx, example.kernel, "s<q, t<r");
    Generic rewritten = generic_normalise(ctx, example.facts, &sum, &other);
    require_terms(ctx, &rewritten,
                  "A11B11 A11B12 A12B12 A11B21 A11B22 A12B22 A21B21 A21B22 A22B22");
    check_everywhere(&example, &rewritten, "n=3,m=3", "qrst");
}

TEST(a_product_survives_the_wrong_guess) {
    Example example = example_in(ctx, "examples/mismatched.sb", "block_product", "r<s");
    Generic product =
        generic_product(ctx, example.facts, &example.left, &example.right, &example.guess);
    REQUIRE(ctx, product.terms.count == 12, "%d terms", product.terms.count);

    /* 4 by 3 times 3 by 5 with s < r: at k = 1 three terms overlap, one of them negative. */
    const char *settings = "n=4,m=3,p=5,q=2,r=2,s=1,t=1";
    Valuation sizes = naive_new(ctx, example.kernel, settings, &(Random){1})->values;
    Interval middle = product.terms.items[2].domain.sides[ALONG_K];
    REQUIRE(ctx, interval_multiplicity(ctx, middle, 1, &sizes) == -1, "the guess is right");
    const char *left = arguments_of(
        ctx, &product, generic_arguments_at(ctx, &product, (int64_t[]){0, 1, 0}, &sizes));
    REQUIRE(ctx, strcmp(left, "A11B21") == 0, "%s", left);
    check_at(&example, &product, settings);
    check_everywhere(&example, &product, "n=3,m=3,p=3", "qrst");
}

TEST(a_triangle_and_two_rectangles_add_in_four_regions) {
    const char *const orders[] = {"q<p", "p<q"};
    for (int o = 0; o < COUNT_OF(orders); o++) {
        Example example = example_in(ctx, "examples/regions.sb", "corner_sum", orders[o]);
        Generic sum = normal_sum(&example);
        /* A + C is empty for p < q, and must stay all the same. */
        require_terms(ctx, &sum, "AB B AC C");
        check_everywhere(&example, &sum, "n=4", "pq");
    }
}

/* A sum of matrices of `down` by `across` blocks, each with cuts of its own. Sets *settings to
 * sizes in an order that is far from any guess. */
static const char *block_sum(Context *ctx, int count, int down, int across, const char **settings) {
    Text text = {.ctx = ctx}, sum = {.ctx = ctx}, sizes = {.ctx = ctx};
    text_add(&text, "kernel k\nsize m, n\n");
    text_add(&sizes, "m=%d,n=%d", 3 * down, 3 * across);
    Random random = {5};
    for (int k = 0; k < count; k++) {
        const int strips[] = {down, across};
        for (int side = 0; side < 2; side++) {
            char name = "rc"[side];
            text_add(&text, "size %c%d_0 = 0, %c%d_%d = %c\n", name, k, name, k, strips[side],
                     "mn"[side]);
            for (int64_t cut = 1, place = 0; cut < strips[side]; cut++) {
                text_add(&text, "size %c%d_%ld\n", name, k, cut);
                text_add(&sizes, ",%c%d_%ld=%ld", name, k, cut,
                         place += random_between(&random, 0, 3));
            }
        }
        for (int b = 0; b < down * across; b++) {
            int r = b / across, c = b % across;
            text_add(&text, "in A%d_%d[r%d_%d - r%d_%d, c%d_%d - c%d_%d]\n", k, b, k, r + 1, k, r,
                     k, c + 1, k, c);
            text_add(&sum, "%sA%d_%d", b == 0 ? k ? "] + [" : "[" : c == 0 ? "; " : ", ", k, b);
        }
    }
    *settings = text_string(&sizes);
    return string_format(ctx, "%sout X[m, n]\nX = %s]\n", text_string(&text), text_string(&sum));
}

TEST(sums_of_many_matrices_have_the_sizes_of_the_papers) {
    static const int CASES[][3] = {{12, 2, 1}, {5, 4, 1}, {4, 1, 3}, {3, 3, 2}, {6, 2, 2}};
    for (int c = 0; c < COUNT_OF(CASES); c++) {
        int count = CASES[c][0], down = CASES[c][1], across = CASES[c][2];
        const char *settings;
        Example example =
            example_of(ctx, block_sum(ctx, count, down, across, &settings), NULL, NULL);
        Generic normal = normal_sum(&example), brief = short_sum(&example);
        REQUIRE(ctx,
                normal.terms.count == (count * (down - 1) + 1) * (count * (across - 1) + 1) &&
                    brief.terms.count == count * (down * across - 1) + 1,
                "case %d: %d and %d terms", c, normal.terms.count, brief.terms.count);
        for (int t = 0; t < normal.terms.count; t++)
            REQUIRE(ctx, normal.terms.items[t].arguments.count == count, "case %d", c);
        check_at(&example, &normal, settings);
        check_at(&example, &brief, settings);
    }
}

TEST(bands_add_along_one_direction) {
    static const char *const AXES[] = {"i - j", "i + j"};
    for (int a = 0; a < COUNT_OF(AXES); a++) {
        const char *text = string_format(
            ctx,
            "kernel k\nsize n, p, q\nin A[n, n], B[n, n], C[n, n], D[n, n]\nout X[n, n]\n"
            "X = ([A[i, j] if %s < p else B[i, j] for i in 0:n, j in 0:n]\n"
            "   + [C[i, j] if %s < q else D[i, j] for i in 0:n, j in 0:n])\n",
            AXES[a], AXES[a]);
        Example example = example_of(ctx, text, NULL, "q<p");
        Generic sum = normal_sum(&example);
        require_terms(ctx, &sum, "AC AD BD");
        check_everywhere(&example, &sum, "n=4", "pq");
    }
}

TEST(cuts_in_all_four_directions_hold_under_every_order) {
    const char *text = "kernel k\nsize n, p, q, r, s\nin A[n, n], B[n, n]\nout X[n, n]\n"
                       "X = ([A[i, j] if i < p and i - j < r else 0 for i in 0:n, j in 0:n]\n"
                       "   + [B[i, j] if j >= q and i + j < s else 0 for i in 0:n, j in 0:n])\n";
    Example example = example_of(ctx, text, NULL, "s<q<p<r");
    Generic sum = normal_sum(&example);
    check_everywhere(&example, &sum, "n=3", "pqrs");
}

static void require_sigmas(Context *ctx, const SigmaForm *form, const char *expected) {
    Text text = {.ctx = ctx};
    for (int t = 0; t < form->terms.count; t++) {
        const SigmaTerm *term = &form->terms.items[t];
        for (int p = 0; p < term->pieces.count; p++)
            text_add(&text, "%s", term->pieces.items[p]->operand->name);
        for (int s = 0; s < term->region.count; s++)
            text_add(
                &text, ", %s",
                condition_string(ctx, condition_at_most(ctx, (Affine){0}, term->region.items[s])));
        text_add(&text, "\n");
    }
    REQUIRE(ctx, strcmp(text_string(&text), expected) == 0, "%s", text_string(&text));
}

static Affine index_named(Context *ctx, const char *name) {
    return affine_variable(ctx, variable_new(ctx, name, false));
}

TEST(the_sigma_form_of_two_vectors_has_four_disjoint_terms) {
    Example e = example_of(ctx, VECTORS, NULL, NULL);
    SigmaForm sum = sigma_sum(ctx, e.facts, &e.left, index_named(ctx, "i"), (Affine){0});
    REQUIRE(ctx, sum.is_disjoint, "it is not known to be");
    require_sigmas(ctx, &sum,
                   "ac, i < h, i < l\nad, l <= i, i < h\nbc, h <= i, i < l\nbd, h <= i, l <= i\n");
}

TEST(two_triangles_multiply_to_four_regions) {
    Example e = example_in(ctx, "examples/regions.sb", "triangles", NULL);
    const Facts *usual = facts_with_room(ctx, e.facts, kernel_extents(ctx, e.kernel), 1);
    Affine i = index_named(ctx, "i"), j = index_named(ctx, "j");
    SigmaForm product = sigma_product(ctx, e.facts, usual, &e.left, &e.right, i, j);
    require_sigmas(ctx, &product,
                   "US, i < n, j < m, i <= j\n"
                   "UT, i < n, m <= j, i <= j, m < n\n"
                   "VS, n <= i, j < m, i <= j\n"
                   "VT, n <= i, m <= j, i <= j\n");
}
