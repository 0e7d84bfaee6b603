/* What the printers of one kernel share: the notation, the names in use, and the text so far. */
#ifndef SYMBOLIC_SHOW_PAGE_H
#define SYMBOLIC_SHOW_PAGE_H

#include "symbolic/base/table.h"
#include "symbolic/base/text.h"
#include "symbolic/entry/notation.h"
#include "symbolic/form/form.h"

/* A form that the page refers to by name. */
typedef struct {
    const Form *form; /* NULL until its equation is due or written */
    const char *name;
} Definition;

typedef struct {
    Context *ctx;
    const Kernel *kernel;
    Forms *forms;
    const Notation *notation;
    Affine i, k, j; /* the indices, under names that the kernel does not use */
    Table taken, definitions;
    LIST(const Definition *) due;
    int invented;
    Text text;
} Page;

Page *page_new(Context *ctx, const Kernel *kernel, const Notation *notation);
/* One of two spellings. */
const char *page_spell(const Page *page, const char *text, const char *latex);
/* Appends to the text, and fails once that is too long for anyone to read. */
void page_add(Page *page, const char *format, ...) PRINTF_LIKE(2, 3);

/* Takes the name, or if it is in use, the name with a number. */
const char *page_take_name(Page *page, const char *name);
bool page_has_name(Page *page, const char *name);
void page_release_name(Page *page, const char *name);
/* Gives the forms of the kernel's lets their names. */
void page_name_lets(Page *page);
/* NULL if the form has no name yet. */
const char *page_let_name(Page *page, const Form *form);
/* Notes that `name = form` is being written, so that it does not fall due again. */
void page_note_equation(Page *page, const Form *form, const char *name);
/* A name for the form, which makes its equation due. */
const char *page_define(Page *page, const Form *form);

const char *page_name(const Page *page, const char *name);
const char *page_affine(const Page *page, Affine a);
/* "max(a, b)", or the only item. */
const char *page_extreme(const Page *page, const char *function, Cuts cuts);
/* The entry of a named matrix; a column has one index. */
const char *page_entry(const Page *page, const char *name, bool is_column, Corner place);
/* Program text, as it is. */
const char *page_verbatim(const Page *page, const char *code);

/* What is subtracted in `a`: a >= 0 reads as this <= a + this, with no minus sign. */
Affine negative_part(Context *ctx, Affine a);
/* The columns that UTF-8 text takes in a terminal. */
int text_width(const char *text);

#endif
