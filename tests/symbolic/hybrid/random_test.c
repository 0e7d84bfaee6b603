/* Expressions made under one guess, held against their forms at unrelated sizes. */
#include "tests/support/trials.h"
#include "tests/symbolic/hybrid/reduce.h"

typedef struct {
    const Form *form;
    Generic generic;
} Expression;
typedef LIST(Expression) Expressions;

/* Those of the form, and of all forms inside it. */
static void collect(Context *ctx, Trial *trial, Forms *forms, const Form *form, Expressions *all) {
    for (int e = 0; e < all->count; e++)
        if (all->items[e].form == form) return;
    const Facts *facts = trial->kernel->facts;
    Valuation guess = trial_inputs(ctx, trial, 9)->values;
    if (form->kind == FORM_PRODUCT) {
        Layers left, right;
        layers_of_product(ctx, forms, form, &guess, &left, &right);
        PUSH(ctx, *all, (Expression){form, generic_product(ctx, facts, &left, &right, &guess)});
    } else {
        Layers sum = layers_of_sum(ctx, forms, form, &guess);
        Generic brief = generic_short_sum(ctx, facts, &sum, &guess);
        Generic normal = generic_normalise(ctx, facts, &brief, &guess);
        guess = trial_inputs(ctx, trial, 9)->values;
        PUSH(ctx, *all, (Expression){form, brief});
        PUSH(ctx, *all, (Expression){form, normal});
        PUSH(ctx, *all, (Expression){form, generic_normalise(ctx, facts, &normal, &guess)});
    }
    for (int p = 0; p < form->pieces.count; p++)
        if (form->pieces.items[p].form) collect(ctx, trial, forms, form->pieces.items[p].form, all);
    for (int t = 0; t < form->terms.count; t++)
        collect(ctx, trial, forms, form->terms.items[t].form, all);
    for (int f = 0; f < form->factors.count; f++)
        collect(ctx, trial, forms, form->factors.items[f], all);
}

static void check_trial(Context *ctx, Trial *trial) {
    Forms *forms = forms_new(ctx, trial->kernel);
    Expressions all = {0};
    for (int o = 0; o < trial->kernel->operands.count; o++) {
        const Expr *result = trial->kernel->operands.items[o]->result;
        if (result) collect(ctx, trial, forms, form_derive(forms, result), &all);
    }
    for (int round = 0; round < 3; round++) {
        FormValues values = {.naive = trial_inputs(ctx, trial, 4)};
        for (int e = 0; e < all.count; e++)
            check_generic(&values, &all.items[e].generic, form_value(&values, all.items[e].form));
    }
}

TEST(short_normal_and_reordered_expressions_hold_whatever_the_guess) {
    trials_run(ctx, 120, WITH_EVERYTHING & ~WITH_SOLVES, check_trial);
}
