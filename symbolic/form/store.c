#include "symbolic/form/store.h"
#include "symbolic/base/hash.h"

#include <string.h>

enum { MAX_DEPTH = 4000, LIGHT_WEIGHT = 2048 };

Forms *forms_new(Context *ctx, const Kernel *kernel) {
    Forms *forms = NEW(ctx, Forms);
    *forms = (Forms){.ctx = ctx,
                     .facts = kernel->facts,
                     .rewrite = REWRITE_ANY,
                     .derived = NEW_ARRAY(ctx, const Form *, kernel->expr_count),
                     .coefficients = NEW_ARRAY(ctx, Coefficient *, kernel->expr_count)};
    return forms;
}

Forms *forms_rounded(Context *ctx, const Kernel *kernel, Rewrite rewrite) {
    Forms *forms = forms_new(ctx, kernel);
    forms->rewrite = rewrite;
    forms->is_rounded = true;
    if (rewrite != REWRITE_ANY) forms->is_corrected = find_corrected(ctx, kernel);
    return forms;
}

Liberties forms_liberties(const Forms *forms) {
    return forms->liberties;
}

int64_t forms_pieces_assembled(const Forms *forms) {
    return forms->pieces_assembled;
}

void forms_note(Forms *forms, const char *liberty) {
    for (int l = 0; l < forms->liberties.count; l++)
        if (strcmp(forms->liberties.items[l], liberty) == 0) return;
    PUSH(forms->ctx, forms->liberties, liberty);
}

FormNode *form_node(const Form *form) {
    return (FormNode *)form;
}

bool form_is_light(const Form *a) {
    return form_node(a)->weight <= LIGHT_WEIGHT;
}

static void mix(FormNode *node, int64_t word) {
    node->hash = hash_mix(node->hash, (uint64_t)word);
}

static void mix_affine(FormNode *node, Affine a) {
    mix(node, a.constant);
    for (int t = 0; t < a.count; t++) {
        mix(node, a.terms[t].variable->serial);
        mix(node, a.terms[t].coefficient);
    }
}

static void note_part(FormNode *node, Coefficient coefficient, const Form *part) {
    if (coefficient.constant) mix(node, (int64_t)mpz_get_ui(mpq_numref(coefficient.constant)));
    for (int f = 0; f < coefficient.factors.count; f++)
        mix(node, coefficient.factors.items[f]->serial);
    if (node->weight <= LIGHT_WEIGHT) node->weight += part ? form_node(part)->weight : 1;
    if (!part) return;
    mix(node, part->serial);
    node->has_product |= form_node(part)->has_product;
    if (node->depth <= form_node(part)->depth) node->depth = form_node(part)->depth + 1;
}

/* Fills in hash, weight and depth. */
static FormNode measure(Form draft) {
    FormNode node = {
        .form = draft, .hash = draft.kind, .weight = 1, .has_product = draft.factors.count > 0};
    mix_affine(&node, draft.rows);
    mix_affine(&node, draft.cols);
    for (int p = 0; p < draft.pieces.count; p++) {
        const Piece *piece = &draft.pieces.items[p];
        if (piece->operand) mix(&node, piece->operand->position);
        if (piece->entry) mix(&node, piece->entry->serial);
        mix_affine(&node, piece->map.row);
        mix_affine(&node, piece->map.col);
        note_part(&node, piece->coefficient, piece->form);
    }
    for (int t = 0; t < draft.terms.count; t++)
        note_part(&node, draft.terms.items[t].coefficient, draft.terms.items[t].form);
    for (int f = 0; f < draft.factors.count; f++)
        note_part(&node, (Coefficient){0}, draft.factors.items[f]);
    return node;
}

static bool same_form(const Form *a, const Form *b) {
    if (a->kind != b->kind || a->sum_kind != b->sum_kind || affine_compare(a->rows, b->rows) != 0 ||
        affine_compare(a->cols, b->cols) != 0 || a->pieces.count != b->pieces.count ||
        a->terms.count != b->terms.count || a->factors.count != b->factors.count)
        return false;
    for (int p = 0; p < a->pieces.count; p++)
        if (piece_compare(&a->pieces.items[p], &b->pieces.items[p]) != 0) return false;
    for (int t = 0; t < a->terms.count; t++) {
        FormTerm x = a->terms.items[t], y = b->terms.items[t];
        if (x.form != y.form || coefficient_compare(x.coefficient, y.coefficient) != 0)
            return false;
    }
    for (int f = 0; f < a->factors.count; f++)
        if (a->factors.items[f] != b->factors.items[f]) return false;
    return true;
}

const Form *form_intern(Forms *forms, Form draft) {
    FormNode measured = measure(draft);
    void **first = table_slot(forms->ctx, &forms->nodes, &measured.hash, sizeof measured.hash);
    for (FormNode *node = *first; node; node = node->next)
        if (same_form(&node->form, &draft)) return &node->form;
    if (measured.depth > MAX_DEPTH)
        fail(forms->ctx, FAILURE_LIMIT, "a result nests sums and products more than %d deep",
             MAX_DEPTH);
    FormNode *node = NEW(forms->ctx, FormNode);
    *node = measured;
    node->form.serial = forms->node_count++;
    node->next = *first;
    *first = node;
    return &node->form;
}

const Form *form_zero(Forms *forms, Affine rows, Affine cols) {
    return form_intern(forms, (Form){.kind = FORM_PIECES, .rows = rows, .cols = cols});
}

const Form *form_of_piece_as_is(Forms *forms, Affine rows, Affine cols, Piece piece) {
    Piece *only = NEW(forms->ctx, Piece);
    *only = piece;
    return form_intern(
        forms, (Form){.kind = FORM_PIECES, .rows = rows, .cols = cols, .pieces = {only, 1, 1}});
}

bool form_is_zero(const Form *a) {
    return a->kind == FORM_PIECES && a->pieces.count == 0;
}

bool form_is_scaled(const Form *a) {
    return a->terms.count == 1 && a->sum_kind == SUM_FREE;
}
