#include "symbolic/show/subjects.h"

/* A side that is a let has been shown already. */
static void add_side(Page *page, Subjects *subjects, Subject side) {
    if (side.value && !side.value->name) PUSH(page->ctx, *subjects, side);
}

Subjects subjects_of(Page *page) {
    const Kernel *kernel = page->kernel;
    Subjects subjects = {0};
    for (int o = 0; o < kernel->operands.count; o++) {
        const Operand *operand = kernel->operands.items[o];
        if (operand->result) PUSH(page->ctx, subjects, (Subject){operand->name, operand->result});
    }
    if (subjects.count > 0) return subjects;
    for (int l = 0; l < kernel->lets.count; l++)
        PUSH(page->ctx, subjects, (Subject){kernel->lets.items[l]->name, kernel->lets.items[l]});
    const char *left = page_take_name(page, "left"), *right = page_take_name(page, "right");
    for (int c = 0; c < kernel->claims.count; c++) {
        const Claim *claim = &kernel->claims.items[c];
        add_side(page, &subjects, (Subject){left, claim->left, claim});
        add_side(page, &subjects, (Subject){right, claim->right, claim});
    }
    return subjects;
}
