#include "symbolic/base/text.h"
#include "symbolic/show/picture/canvas.h"
#include "symbolic/show/show.h"
#include "tests/support/form_values.h"
#include "tests/support/harness.h"
#include "tests/support/trials.h"

#include <string.h>

static void check_canvas(Page *page, Naive *naive, const Expr *result) {
    Context *ctx = page->ctx;
    const Form *form = form_derive(page->forms, result);
    Dense value = naive_evaluate(naive, result);
    Canvas canvas = canvas_paint(ctx, form, patches_of(&(Patcher){page}, form), &naive->values);
    if (naive->broke_down || canvas.rows.indices.count != value.rows ||
        canvas.cols.indices.count != value.cols)
        return;
    for (int e = 0; e < value.rows * value.cols; e++)
        REQUIRE(ctx, canvas.faces[e] || is_close(0, value.entries[e].value, value.entries[e].scale),
                "entry %d is %Lg", e, value.entries[e].value);
}

static void check_trial(Context *ctx, Trial *trial) {
    Page *page = page_new(ctx, trial->kernel, &TEXT_NOTATION);
    for (int round = 0; round < 3; round++) {
        Naive *naive = trial_inputs(ctx, trial, 5);
        for (int o = 0; o < trial->kernel->operands.count; o++)
            if (trial->kernel->operands.items[o]->result)
                check_canvas(page, naive, trial->kernel->operands.items[o]->result);
    }
}

TEST(what_is_drawn_as_zero_is_zero) {
    trials_run(ctx, 90, WITH_EVERYTHING, check_trial);
}

static const char *pictures_of(Context *ctx, const char *file, const char *name,
                               const char *bound) {
    const char *text = file_read(ctx, test_source_path(ctx, file), 1 << 20).bytes;
    return show_kernel(ctx, harness_kernel(ctx, text, name, bound), SHOW_PICTURE, NULL, SHOW_TEXT);
}

/* The headings, conditions and legends, without the drawings. */
static void require_outline(Context *ctx, const char *pictures, const char *expected) {
    Text outline = {.ctx = ctx};
    for (const char *at = pictures; *at; at += strcspn(at, "\n") + 1) {
        const char *line = string_copy(ctx, at, strcspn(at, "\n"));
        if (strchr(line, ':')) text_add(&outline, "%s\n", line + strspn(line, " "));
    }
    REQUIRE(ctx, strcmp(text_string(&outline), expected) == 0, "%s", pictures);
}

TEST(two_triangles_multiply_to_three_shapes) {
    require_outline(ctx, pictures_of(ctx, "examples/regions.sb", "triangles", NULL),
                    "# C is n + m by n + m: 3 shapes\n"
                    "if n < m:\na: U * S\nb: V * S\nc: V * T\n"
                    "if n = m:\na: U * S\nb: V * T\n"
                    "if n > m:\na: U * S\nb: U * T\nc: V * T\n");
}

TEST(cases_with_one_shape_are_one_picture) {
    require_outline(ctx, pictures_of(ctx, "examples/regions.sb", "bands", NULL),
                    "# C is n by n: 2 shapes\nif n ≤ p + q:\na: A * B\nif n > p + q:\na: A * B\n");
}

TEST(products_are_multiplied_out) {
    require_outline(ctx, pictures_of(ctx, "examples/kalman.sb", "propagate", NULL),
                    "# P is a + s + b by a + s + b: 1 shape\n"
                    "c: P\nd: P * Phi'\ne: Phi * P\nf: Phi * P * Phi' + Q\n");
}

TEST(a_long_band_keeps_its_shape) {
    const char *picture = pictures_of(ctx, "examples/regions.sb", "bands", "n=100000,p=3,q=100");
    REQUIRE(ctx, strstr(picture, "104 ┤   ⋱               ⋱     │"), "%s", picture);
}

/* A sum of columns with one cut each. */
static const Kernel *columns(Context *ctx, int count) {
    Text text = {.ctx = ctx};
    text_add(&text, "kernel k\nsize n\n");
    for (int c = 0; c < count; c++)
        text_add(&text, "size q%d\nin u%d[q%d], v%d[n - q%d]\n", c, c, c, c, c);
    text_add(&text, "out w[n]\nw = zeros(n, 1)");
    for (int c = 0; c < count; c++) text_add(&text, " + [u%d; v%d]", c, c);
    return harness_kernel(ctx, text_string(&text), NULL, NULL);
}

static int occurrences(const char *text, const char *part) {
    int count = 0;
    for (; (text = strstr(text, part)); text++) count++;
    return count;
}

TEST(shapes_are_counted_and_capped) {
    const char *nine = pictures_of(ctx, "examples/mismatched.sb", "block_sum", NULL);
    REQUIRE(ctx, strstr(nine, ": 9 shapes\n") && occurrences(nine, "┌") == 9, "%s", nine);
    /* Four cuts have 75 orders with ties. */
    const char *many = show_kernel(ctx, columns(ctx, 4), SHOW_PICTURE, NULL, SHOW_TEXT);
    REQUIRE(ctx, strstr(many, ": 75 shapes, of which 12 are shown") && occurrences(many, "┌") == 12,
            "%s", many);
    const char *more = show_kernel(ctx, columns(ctx, 12), SHOW_PICTURE, NULL, SHOW_TEXT);
    REQUIRE(ctx, strstr(more, ": at least ") && occurrences(more, "┌") == 12, "%s", more);
}

typedef struct {
    const Kernel *kernel;
    ShowForm form;
} Request;

static void show_request(Context *ctx, void *data) {
    const Request *request = data;
    show_kernel(ctx, request->kernel, request->form, NULL, SHOW_TEXT);
}

static void require_refusal(Context *ctx, Request request, const char *reason) {
    Failure failure = context_try(ctx, show_request, &request);
    REQUIRE(ctx, failure == FAILURE_LIMIT && strstr(context_message(ctx), reason), "%d: %s",
            failure, context_message(ctx));
}

TEST(what_is_too_large_to_show_is_refused) {
    require_refusal(ctx, (Request){columns(ctx, 40), SHOW_PICTURE}, "pictures are limited to");

    Text text = {.ctx = ctx};
    text_add(&text, "kernel k\nsize n\nin A[n, n]\nout X[n, n]\nX = A\n");
    for (int level = 0; level < 600; level++) text_add(&text, "X = X * A + A\n");
    require_refusal(ctx, (Request){harness_kernel(ctx, text_string(&text), NULL, NULL), SHOW_XI},
                    "too long to show");

    text = (Text){.ctx = ctx};
    text_add(&text, "kernel k\nsize n\nin A[n, n]\nout X[n, n]\nX = A");
    for (int c = 1; c <= 40; c++)
        text_add(&text,
                 " + [1 if i < %d and j < %d and i - j < %d and i + j < %d else 0"
                 " for i in 0:n, j in 0:n]",
                 9 * c, 7 * c, c, 8 * c);
    require_refusal(ctx, (Request){harness_kernel(ctx, text_string(&text), NULL, NULL), SHOW_XI},
                    "the normal form has more than");
}

static const Kernel *product_of_blocks(Context *ctx, int count) {
    Text row = {.ctx = ctx}, column = {.ctx = ctx};
    for (int b = 0; b < count; b++) {
        text_add(&row, "%sA", b ? ", " : "");
        text_add(&column, "%sA", b ? "; " : "");
    }
    const char *text = string_format(ctx, "size n\nin A[n, n]\nout X[n, n]\nX = [%s] * [%s]",
                                     text_string(&row), text_string(&column));
    return harness_kernel(ctx, text, NULL, NULL);
}

TEST(a_sigma_form_of_too_many_pairs_is_refused) {
    require_refusal(ctx, (Request){product_of_blocks(ctx, 65), SHOW_SIGMA}, "4096 pairs of blocks");
}
