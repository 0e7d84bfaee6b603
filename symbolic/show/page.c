#include "symbolic/show/page.h"

#include <string.h>

enum { MAX_PAGE_BYTES = 16 << 20 };

static void **name_slot(Page *page, const char *name) {
    return table_slot(page->ctx, &page->taken, name, strlen(name));
}

static bool try_name(Page *page, const char *name) {
    void **slot = name_slot(page, name);
    if (*slot) return false;
    *slot = page;
    return true;
}

const char *page_take_name(Page *page, const char *name) {
    const char *tried = name;
    for (int number = 1; !try_name(page, tried); number++)
        tried = string_format(page->ctx, "%s%d", name, number);
    return tried;
}

bool page_has_name(Page *page, const char *name) {
    return *name_slot(page, name) != NULL;
}

void page_release_name(Page *page, const char *name) {
    *name_slot(page, name) = NULL;
}

static Affine new_index(Page *page, const char *name, const char *second_choice) {
    if (!try_name(page, name)) name = page_take_name(page, second_choice);
    return affine_variable(page->ctx, variable_new(page->ctx, name, false));
}

static Definition *definition_of(Page *page, const Form *form) {
    void **slot = table_slot(page->ctx, &page->definitions, &form->serial, sizeof form->serial);
    if (!*slot) *slot = NEW(page->ctx, Definition);
    return *slot;
}

Page *page_new(Context *ctx, const Kernel *kernel, const Notation *notation) {
    Page *page = NEW(ctx, Page);
    *page = (Page){ctx, kernel, forms_new(ctx, kernel), notation, .text = {.ctx = ctx}};
    for (int s = 0; s < kernel->sizes.count; s++) try_name(page, kernel->sizes.items[s]->name);
    for (int b = 0; b < kernel->bound.count; b++) try_name(page, kernel->bound.items[b].name);
    for (int s = 0; s < kernel->scalars.count; s++) try_name(page, kernel->scalars.items[s]->name);
    for (int o = 0; o < kernel->operands.count; o++)
        try_name(page, kernel->operands.items[o]->name);
    for (int l = 0; l < kernel->lets.count; l++) try_name(page, kernel->lets.items[l]->name);
    page->i = new_index(page, "i", "x");
    page->k = new_index(page, "k", "l");
    page->j = new_index(page, "j", "y");
    return page;
}

void page_name_lets(Page *page) {
    for (int l = 0; l < page->kernel->lets.count; l++) {
        const Expr *let = page->kernel->lets.items[l];
        if (!let->is_matrix) continue;
        Definition *definition = definition_of(page, form_derive(page->forms, let));
        if (!definition->name) definition->name = let->name;
    }
}

const char *page_let_name(Page *page, const Form *form) {
    return definition_of(page, form)->name;
}

void page_note_equation(Page *page, const Form *form, const char *name) {
    Definition *definition = definition_of(page, form);
    if (definition->name && strcmp(definition->name, name) == 0) definition->form = form;
}

const char *page_define(Page *page, const Form *form) {
    Definition *definition = definition_of(page, form);
    while (!definition->name) {
        const char *name = string_format(page->ctx, "T%d", ++page->invented);
        if (try_name(page, name)) definition->name = name;
    }
    if (!definition->form) PUSH(page->ctx, page->due, definition);
    definition->form = form;
    return definition->name;
}

const char *page_spell(const Page *page, const char *text, const char *latex) {
    return page->notation->is_latex ? latex : text;
}

void page_add(Page *page, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&page->text, format, arguments);
    va_end(arguments);
    if (page->text.length > MAX_PAGE_BYTES)
        fail(page->ctx, FAILURE_LIMIT, "the form of kernel %s takes over %d MiB to show",
             page->kernel->name, MAX_PAGE_BYTES >> 20);
}

const char *page_name(const Page *page, const char *name) {
    return notation_name(page->ctx, page->notation, name);
}

const char *page_affine(const Page *page, Affine a) {
    return notation_affine(page->ctx, page->notation, a);
}

const char *page_extreme(const Page *page, const char *function, Cuts cuts) {
    if (cuts.count == 1) return page_affine(page, cuts.items[0]);
    Text text = {.ctx = page->ctx};
    for (int c = 0; c < cuts.count; c++)
        text_add(&text, "%s%s", c > 0 ? ", " : "", page_affine(page, cuts.items[c]));
    return string_format(page->ctx, "%s(%s)", function, text_string(&text));
}

const char *page_entry(const Page *page, const char *name, bool is_column, Corner place) {
    const char *indices = page_affine(page, place.row);
    if (!is_column)
        indices = string_format(page->ctx, "%s, %s", indices, page_affine(page, place.col));
    return string_format(page->ctx, page->notation->subscript, name, indices);
}

const char *page_verbatim(const Page *page, const char *code) {
    enum { MAX_LATEX_LENGTH = 2000 }; /* TeX reads no endless lines */
    if (!page->notation->is_latex) return code;
    Text text = {.ctx = page->ctx};
    const char *at = code;
    for (; *at && at - code < MAX_LATEX_LENGTH; at++) {
        if (strchr("\\{}^_#$%&~", *at))
            text_add(&text, "\\symbol{%d}", *at);
        else
            text_add(&text, "%c", *at > ' ' && *at <= '~' ? *at : ' ');
    }
    return string_format(page->ctx, "\\texttt{%s%s}", text_string(&text), *at ? "..." : "");
}

Affine negative_part(Context *ctx, Affine a) {
    Affine part = affine_constant(a.constant < 0 ? a.constant : 0);
    for (int t = 0; t < a.count; t++)
        if (a.terms[t].coefficient < 0) part = affine_add(ctx, part, (Affine){&a.terms[t], 1, 0});
    return affine_scale(ctx, part, -1);
}

int text_width(const char *text) {
    int width = 0;
    for (; *text; text++) width += ((unsigned char)*text & 0xC0) != 0x80;
    return width;
}
