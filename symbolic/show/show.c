#include "symbolic/show/show.h"

#include "symbolic/algorithm/algorithm.h"
#include "symbolic/entry/entry.h"
#include "symbolic/hybrid/guess.h"
#include "symbolic/hybrid/sigma.h"
#include "symbolic/show/equation.h"
#include "symbolic/show/picture/picture.h"
#include "symbolic/show/subjects.h"

#include <string.h>

/* In terms written and pairs of blocks tried; an equation counts as some of those. */
enum { MAX_WORK = 10000, EQUATION_WORK = 10 };

static const char PREAMBLE[] = "\\documentclass{article}\n"
                               "\\usepackage[a4paper, landscape, margin=15mm]{geometry}\n"
                               "\\usepackage[fleqn]{amsmath}\n"
                               "\\allowdisplaybreaks\n"
                               "\\raggedright\n"
                               "\\begin{document}\n";

typedef struct {
    Page *page;
    ShowForm form;
    ShownOperation setting; /* what all operations have in common */
    int64_t work;
} Show;

bool show_supports(ShowForm form, ShowFormat format) {
    return format == SHOW_TEXT || (format == SHOW_SVG) == (form == SHOW_PICTURE);
}

/* The operand that the form is all of, or else a name for it. */
static const char *argument_name(Page *page, const Form *form) {
    const Piece *only = form->pieces.count == 1 ? form->pieces.items : NULL;
    if (only && only->operand && form_of_operand(page->forms, only->operand) == form)
        return only->operand->name;
    return page_define(page, form);
}

static void add_function(Page *page, const char *name, const Form *form) {
    const char *pattern =
        form->kind == FORM_INVERSE ? page->notation->inverse : page->notation->cholesky;
    const char *argument = page_name(page, argument_name(page, form->factors.items[0]));
    Equation equation = {.opening = "", .closing = ""};
    PUSH(page->ctx, equation.lines, (Line){string_format(page->ctx, pattern, argument), ""});
    page_add(page, "\n");
    page_add_equation(page, page_name(page, name), &equation);
}

static void spend(Show *show, int64_t work) {
    show->work += work;
    if (show->work > MAX_WORK)
        fail(show->page->ctx, FAILURE_LIMIT,
             "this form of kernel %s is too long to show: over %d terms, or %d equations",
             show->page->kernel->name, MAX_WORK, MAX_WORK / EQUATION_WORK);
}

static void add_form(Show *show, const char *name, const Form *form) {
    Page *page = show->page;
    Context *ctx = page->ctx;
    if (form->kind == FORM_INVERSE || form->kind == FORM_CHOLESKY) {
        add_function(page, name, form);
        return;
    }
    bool is_column = affine_compare(form->cols, affine_constant(1)) == 0;
    ShownOperation operation = show->setting;
    operation.is_product = form->kind == FORM_PRODUCT;
    operation.i = page->i;
    operation.j = is_column ? (Affine){0} : page->j;
    if (operation.is_product)
        layers_of_product(ctx, page->forms, form, operation.guess, &operation.left,
                          &operation.right);
    else
        operation.left = layers_of_sum(ctx, page->forms, form, operation.guess);
    Equation equation = show->form == SHOW_HYBRID ? equation_hybrid(page, &operation)
                        : show->form == SHOW_XI   ? equation_xi(page, &operation)
                                                  : equation_sigma(page, &operation);
    bool tries_pairs = operation.is_product && show->form == SHOW_SIGMA;
    spend(show, EQUATION_WORK + (tries_pairs ? 2 * operation.left.layers.items->count *
                                                   operation.right.layers.items->count
                                             : equation.lines.count));
    name = page_name(page, name);
    page_add_remark(page, string_format(ctx, "%s is %s by %s: %s", inline_formula(page, name),
                                        inline_formula(page, page_affine(page, form->rows)),
                                        inline_formula(page, page_affine(page, form->cols)),
                                        equation.remark));
    page_add_equation(page, page_entry(page, name, is_column, (Corner){page->i, page->j}),
                      &equation);
}

static void add_entry_form(Page *page, Subject subject) {
    if (page->notation->is_latex)
        page_add(page, "\n\\[\n%s\n\\]\n",
                 entry_form_latex(page->ctx, page->kernel, subject.name, subject.value));
    else
        page_add(page, "\n%s\n",
                 entry_form_text(page->ctx, page->kernel, subject.name, subject.value));
}

/* The blocks of a literal that are operands with unbound sizes. */
static int symbolic_blocks(const Expr *factor) {
    int count = 0;
    for (int b = 0; factor->kind == EXPR_BLOCKS && b < factor->arg_count; b++)
        count +=
            factor->args[b]->kind == EXPR_OPERAND && !affine_is_constant(factor->args[b]->rows);
    return count;
}

/* Deriving thousands of such blocks takes seconds, so their pairs are counted first. */
static void check_written_pairs(Context *ctx, const Expr *value) {
    if (value->kind == EXPR_STORED) value = value->args[0];
    if (value->kind == EXPR_PRODUCT)
        sigma_check_pairs(ctx, symbolic_blocks(value->args[0]), symbolic_blocks(value->args[1]));
}

/* Its equation, and then those of the forms that it names. A number has only an entry form. */
static void add_subject(Show *show, Subject subject) {
    Page *page = show->page;
    if (show->form == SHOW_ENTRY || !subject.value->is_matrix) {
        add_entry_form(page, subject);
        return;
    }
    if (show->form == SHOW_SIGMA) check_written_pairs(page->ctx, subject.value);
    const Form *form = form_derive(page->forms, subject.value);
    page_note_equation(page, form, subject.name);
    add_form(show, subject.name, form);
    for (int d = 0; d < page->due.count; d++)
        add_form(show, page->due.items[d]->name, page->due.items[d]->form);
    page->due.count = 0;
}

static void add_formulas(Page *page, ShowForm form, const Facts *ordered) {
    Context *ctx = page->ctx;
    const Kernel *kernel = page->kernel;
    Guess guess = guess_order(ctx, kernel, ordered);
    Show show = {
        page,
        form,
        {.usual = guess.usual, .guess = &guess.sizes, .is_ordered = ordered != kernel->facts}};
    Subjects subjects = subjects_of(page);
    if (subjects.count == 0) page_add_remark(page, "It has no output, let or claim.");
    for (int s = 0; s < subjects.count; s++) {
        const Claim *claim = subjects.items[s].claim;
        if (claim && (s == 0 || claim != subjects.items[s - 1].claim))
            page_add(page, page_spell(page, "\nclaim %s\n", "\n\\subsection*{Claim %s}\n"),
                     page_verbatim(page, claim->text));
        add_subject(&show, subjects.items[s]);
    }
}

typedef struct {
    Page *page; /* of the whole kernel */
    ShowForm form;
    ShowFormat format;
    const char *order;
} Outline;

static const char *straight_text(const Outline *outline, const Kernel *kernel) {
    Context *ctx = outline->page->ctx;
    Page *page = page_new(ctx, kernel, outline->page->notation);
    const Facts *ordered = facts_with_order(ctx, kernel, outline->order);
    if (outline->form != SHOW_ENTRY) page_name_lets(page);
    if (outline->form != SHOW_PICTURE) {
        add_formulas(page, outline->form, ordered);
    } else {
        Galleries galleries = galleries_of(page, ordered);
        (outline->format == SHOW_SVG ? galleries_add_svg : galleries_add_text)(page, galleries);
    }
    return text_string(&page->text);
}

static void add_indented(Page *page, const char *text, int depth) {
    int indent = page->notation->is_latex ? 0 : 4 * depth;
    while (*text) {
        int length = (int)strcspn(text, "\n");
        page_add(page, "%*s%.*s\n", length > 0 ? indent : 0, "", length, text);
        text += length + (text[length] == '\n');
    }
}

static void add_keyword(Page *page, const char *line, int depth) {
    add_indented(page,
                 string_format(page->ctx, page_spell(page, "\n%s", "\n\\subsection*{%s}"),
                               page_verbatim(page, line)),
                 depth);
}

static void add_sequence(const Outline *outline, const Sequence *sequence, int depth) {
    Page *page = outline->page;
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        if (stage->run) {
            add_indented(page, straight_text(outline, run_with_all_sizes(page->ctx, stage->run)),
                         depth);
            continue;
        }
        add_keyword(page, stage_heading(page->ctx, stage), depth);
        add_sequence(outline, &stage->body, depth + 1);
        if (stage->otherwise.stages.count > 0) add_keyword(page, "else", depth);
        add_sequence(outline, &stage->otherwise, depth + 1);
        add_keyword(page, "end", depth);
    }
}

const char *show_kernel(Context *ctx, const Kernel *kernel, ShowForm form, const char *order,
                        ShowFormat format) {
    Page *page = page_new(ctx, kernel, format == SHOW_LATEX ? &LATEX_NOTATION : &TEXT_NOTATION);
    Outline outline = {page, form, format, order};
    const Algorithm *algorithm = algorithm_as_written(ctx, kernel);
    if (format == SHOW_SVG) {
        if (algorithm->runs.count != 1)
            fail_at(ctx, FAILURE_INPUT, kernel->place,
                    "an image holds one straight run of statements, and %s has %d; draw it as text",
                    kernel->name, algorithm->runs.count);
        return straight_text(&outline, run_with_all_sizes(ctx, algorithm->runs.items[0]));
    }
    if (form != SHOW_PICTURE)
        page_add(page, page_spell(page, "%skernel %s\n", "%s\\section*{Kernel %s}\n"),
                 page_spell(page, "", PREAMBLE), page_verbatim(page, kernel->name));
    add_sequence(&outline, &algorithm->body, 0);
    page_add(page, "%s", page_spell(page, "", "\n\\end{document}\n"));
    return text_string(&page->text);
}
