#include "symbolic/show/picture/picture.h"

#include "symbolic/show/equation.h"
#include "symbolic/show/subjects.h"

#include <string.h>

/* The budget is about a second of searching, for all matrices of a kernel. */
enum { SEARCH_BUDGET = 400000, MAX_GALLERIES = 256, MAX_SIZES = 32, MAX_LABEL_TERMS = 16 };

static const char *count_of(Context *ctx, Shapes shapes) {
    const char *count = string_format(ctx, "%s%s", shapes.is_complete ? "" : "at least ",
                                      count_string(ctx, shapes.count, "shape"));
    if (shapes.shown.count == shapes.count) return count;
    return string_format(ctx, "%s, of which %d are shown", count, shapes.shown.count);
}

static const char *title_of(const Page *page, Subject subject, Shapes shapes) {
    Context *ctx = page->ctx;
    const char *name = subject.claim ? expr_string(ctx, subject.value) : subject.name;
    return string_format(ctx, "%s is %s by %s: %s", name, page_affine(page, subject.value->rows),
                         page_affine(page, subject.value->cols), count_of(ctx, shapes));
}

Galleries galleries_of(Page *page, const Facts *facts) {
    Subjects subjects = subjects_of(page);
    if (subjects.count > MAX_GALLERIES)
        fail(page->ctx, FAILURE_LIMIT, "kernel %s has more than %d matrices to draw",
             page->kernel->name, MAX_GALLERIES);
    if (page->kernel->sizes.count > MAX_SIZES)
        fail(page->ctx, FAILURE_LIMIT,
             "kernel %s has %d sizes, and pictures are limited to %d; bind some with --size",
             page->kernel->name, page->kernel->sizes.count, MAX_SIZES);
    Patcher patcher = {.page = page};
    int64_t budget = SEARCH_BUDGET;
    Galleries galleries = {0};
    for (int s = 0; s < subjects.count; s++) {
        Subject subject = subjects.items[s];
        if (!subject.value->is_matrix) continue;
        const Form *form = form_derive(page->forms, subject.value);
        Shapes shapes = shapes_of(page, facts, form, patches_of(&patcher, form), &budget);
        PUSH(page->ctx, galleries, (Gallery){title_of(page, subject, shapes), shapes});
    }
    return galleries;
}

static const char *face_string(Page *page, const Face *face) {
    LIST(const Patch *) patches = {0};
    for (; face; face = face->rest) PUSH(page->ctx, patches, face->patch);
    Text sum = {.ctx = page->ctx};
    for (int p = 0; p < patches.count && p < MAX_LABEL_TERMS; p++)
        value_add_to(&sum, patch_value(page, patches.items[patches.count - 1 - p]));
    if (patches.count > MAX_LABEL_TERMS)
        text_add(&sum, " + %d more", patches.count - MAX_LABEL_TERMS);
    return text_string(&sum);
}

const Label *gallery_label(Page *page, Gallery *gallery, const Face *face) {
    void **known = table_slot(page->ctx, &gallery->faces, &face->hash, sizeof face->hash);
    if (*known) return *known;
    const char *text = face_string(page, face);
    void **slot = table_slot(page->ctx, &gallery->labels, text, strlen(text));
    if (!*slot) {
        Label *label = NEW(page->ctx, Label);
        *label = (Label){text, gallery->label_count++};
        *slot = label;
    }
    return *known = *slot;
}

Legend legend_of(Page *page, Gallery *gallery, const Canvas *canvas) {
    Legend legend = {.islands = canvas_islands(page->ctx, canvas)};
    for (int i = 0; i < legend.islands.count; i++) {
        const Face *face = legend.islands.items[i].face;
        if (!face) continue;
        const Label *label = gallery_label(page, gallery, face);
        if (legend_position(&legend, label) == legend.labels.count)
            PUSH(page->ctx, legend.labels, label);
    }
    return legend;
}

int legend_position(const Legend *legend, const Label *label) {
    int position = 0;
    while (position < legend->labels.count && legend->labels.items[position] != label) position++;
    return position;
}

static const char *letters_of(Context *ctx, int number) {
    enum { LETTERS = 26 };
    const char *earlier = number < LETTERS ? "" : letters_of(ctx, number / LETTERS - 1);
    return string_format(ctx, "%s%c", earlier, 'a' + number % LETTERS);
}

const char *gallery_key(Page *page, Gallery *gallery, int position) {
    while (gallery->keys.count <= position) {
        const char *key = letters_of(page->ctx, gallery->keys_tried++);
        if (!page_has_name(page, key)) PUSH(page->ctx, gallery->keys, key);
    }
    return gallery->keys.items[position];
}

const char *tick_string(const Page *page, Tick tick) {
    Text text = {.ctx = page->ctx};
    for (int n = 0; n < tick.names.count; n++)
        text_add(&text, "%s%s", n > 0 ? " = " : "", page_affine(page, tick.names.items[n]));
    return text_string(&text);
}
