#include "symbolic/scheme/linear.h"

#include <stdlib.h>

bool coefficient_fits(Rational coefficient) {
    return mpz_sizeinbase(mpq_numref(coefficient), 2) <= LINEAR_MAX_BITS &&
           mpz_sizeinbase(mpq_denref(coefficient), 2) <= LINEAR_MAX_BITS;
}

static Rational fitting(Context *ctx, Rational coefficient) {
    if (!coefficient_fits(coefficient))
        fail(ctx, FAILURE_LIMIT, "a coefficient is past the limit of %d bits", LINEAR_MAX_BITS);
    return coefficient;
}

Rational coefficient_product(Context *ctx, Rational a, Rational b) {
    if (rational_is(a, 1)) return b;
    if (rational_is(b, 1)) return a;
    if (rational_is(a, -1)) return rational_negate(ctx, b);
    return fitting(ctx, rational_multiply(ctx, a, b));
}

void linear_form_add(Context *ctx, LinearForm *form, int value, Rational coefficient) {
    if (mpq_sgn(coefficient) != 0) PUSH(ctx, *form, (LinearTerm){value, coefficient});
}

LinearMap linear_map_zero(Context *ctx, int inputs, int outputs) {
    return (LinearMap){inputs, .outputs = {NEW_ARRAY(ctx, LinearForm, outputs), outputs, outputs}};
}

int linear_map_add_step(Context *ctx, LinearMap *map, LinearForm form) {
    PUSH(ctx, map->steps, form);
    return map->inputs + map->steps.count - 1;
}

void linear_map_add_output(Context *ctx, LinearMap *map, int value) {
    LinearForm form = {0};
    linear_form_add(ctx, &form, value, rational_of(ctx, 1, 1));
    PUSH(ctx, map->outputs, form);
}

/* `form` belongs to a map with `inputs` inputs, whose first step becomes value `first_step`. */
static LinearForm rename_form(Context *ctx, LinearForm form, int inputs, const int *renamed,
                              int first_step) {
    LinearForm copy = {NEW_ARRAY(ctx, LinearTerm, form.count), form.count, form.count};
    for (int t = 0; t < form.count; t++) {
        int value = form.items[t].value;
        copy.items[t].value = value < inputs ? renamed[value] : value - inputs + first_step;
        copy.items[t].coefficient = form.items[t].coefficient;
    }
    return copy;
}

const int *linear_map_call(Context *ctx, LinearMap *map, const LinearMap *called,
                           const int *arguments) {
    int first_step = map->inputs + map->steps.count;
    for (int s = 0; s < called->steps.count; s++)
        PUSH(ctx, map->steps,
             rename_form(ctx, called->steps.items[s], called->inputs, arguments, first_step));
    int *results = NEW_ARRAY(ctx, int, called->outputs.count);
    for (int o = 0; o < called->outputs.count; o++) {
        LinearForm output = called->outputs.items[o];
        results[o] = linear_map_add_step(
            ctx, map, rename_form(ctx, output, called->inputs, arguments, first_step));
    }
    return results;
}

LinearMap linear_map_rename(Context *ctx, const LinearMap *map, int inputs, const int *renamed) {
    LinearMap copy = {inputs};
    for (int s = 0; s < map->steps.count; s++)
        PUSH(ctx, copy.steps, rename_form(ctx, map->steps.items[s], map->inputs, renamed, inputs));
    for (int o = 0; o < map->outputs.count; o++)
        PUSH(ctx, copy.outputs,
             rename_form(ctx, map->outputs.items[o], map->inputs, renamed, inputs));
    return copy;
}

/* Whatever `form` reads now reads `value`, which stands for the form. */
static void reverse_form(Context *ctx, LinearMap *reversed, LinearForm form, int value) {
    int old_inputs = reversed->outputs.count, last_step = reversed->steps.count - 1;
    for (int t = 0; t < form.count; t++) {
        int read = form.items[t].value;
        LinearForm *reader = read < old_inputs
                                 ? &reversed->outputs.items[read]
                                 : &reversed->steps.items[last_step - (read - old_inputs)];
        linear_form_add(ctx, reader, value, form.items[t].coefficient);
    }
}

LinearMap linear_map_transpose(Context *ctx, const LinearMap *map) {
    int steps = map->steps.count;
    LinearMap reversed = linear_map_zero(ctx, map->outputs.count, map->inputs);
    reversed.steps.items = NEW_ARRAY(ctx, LinearForm, steps);
    reversed.steps.count = reversed.steps.capacity = steps;
    for (int o = 0; o < map->outputs.count; o++)
        reverse_form(ctx, &reversed, map->outputs.items[o], o);
    for (int s = 0; s < steps; s++)
        reverse_form(ctx, &reversed, map->steps.items[steps - 1 - s], reversed.inputs + s);
    return reversed;
}

/* Substitutes steps into the forms that use them. */
typedef struct {
    Context *ctx;
    int inputs;
    LinearForm *meaning; /* of each old step, in new values */
    Rational *sum;       /* by new value; all NULL between forms */
    LIST(int) touched;
    int terms; /* handled so far, over all passes */
} Inliner;

static void accumulate(Inliner *inliner, int value, Rational coefficient) {
    Context *ctx = inliner->ctx;
    if (++inliner->terms > 2 * LINEAR_MAX_TERMS)
        fail(ctx, FAILURE_LIMIT, "the sums are past the limit of %d terms", LINEAR_MAX_TERMS);
    Rational *sum = &inliner->sum[value];
    if (!*sum) PUSH(ctx, inliner->touched, value);
    *sum = *sum ? fitting(ctx, rational_add(ctx, *sum, coefficient)) : coefficient;
}

static int compare_values(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static LinearForm substitute(Inliner *inliner, LinearForm form) {
    Context *ctx = inliner->ctx;
    inliner->touched.count = 0;
    for (int t = 0; t < form.count; t++) {
        LinearTerm term = form.items[t];
        if (term.value < inliner->inputs) {
            accumulate(inliner, term.value, term.coefficient);
            continue;
        }
        LinearForm meaning = inliner->meaning[term.value - inliner->inputs];
        for (int i = 0; i < meaning.count; i++)
            accumulate(inliner, meaning.items[i].value,
                       coefficient_product(ctx, term.coefficient, meaning.items[i].coefficient));
    }
    int count = inliner->touched.count;
    if (count > 1) qsort(inliner->touched.items, count, sizeof(int), compare_values);
    LinearForm result = {NEW_ARRAY(ctx, LinearTerm, count), 0, count};
    for (int t = 0; t < count; t++) {
        int value = inliner->touched.items[t];
        linear_form_add(ctx, &result, value, inliner->sum[value]);
        inliner->sum[value] = NULL;
    }
    return result;
}

static void count_uses_in(LinearForm form, int weight, int *uses) {
    for (int t = 0; t < form.count; t++) uses[form.items[t].value] += weight;
}

/* By value. A step of one term is only another name, so it passes its uses on. */
static const int *count_uses(Context *ctx, const LinearMap *map) {
    int *uses = NEW_ARRAY(ctx, int, map->inputs + map->steps.count);
    for (int o = 0; o < map->outputs.count; o++) count_uses_in(map->outputs.items[o], 1, uses);
    for (int s = map->steps.count - 1; s >= 0; s--) {
        LinearForm step = map->steps.items[s];
        int own = uses[map->inputs + s];
        count_uses_in(step, step.count == 1 ? own : own > 0, uses);
    }
    return uses;
}

static LinearMap inline_steps(Inliner *inliner, const LinearMap *map, bool keep_shared) {
    Context *ctx = inliner->ctx;
    const int *uses = count_uses(ctx, map) + map->inputs;
    Rational one = rational_of(ctx, 1, 1);
    inliner->inputs = map->inputs;
    inliner->meaning = NEW_ARRAY(ctx, LinearForm, map->steps.count);
    inliner->sum = NEW_ARRAY(ctx, Rational, map->inputs + map->steps.count);
    LinearMap result = {map->inputs};
    for (int s = 0; s < map->steps.count; s++) {
        if (uses[s] == 0) continue;
        LinearForm step = substitute(inliner, map->steps.items[s]);
        if (keep_shared && uses[s] > 1 && step.count > 1)
            linear_form_add(ctx, &inliner->meaning[s], linear_map_add_step(ctx, &result, step),
                            one);
        else
            inliner->meaning[s] = step;
    }
    for (int o = 0; o < map->outputs.count; o++)
        PUSH(ctx, result.outputs, substitute(inliner, map->outputs.items[o]));
    return result;
}

static bool all_steps_are_shared(Context *ctx, const LinearMap *map) {
    const int *uses = count_uses(ctx, map) + map->inputs;
    for (int s = 0; s < map->steps.count; s++)
        if (uses[s] < 2) return false;
    return true;
}

/* Terms that merge or cancel in one pass can leave work for another. */
LinearMap linear_map_tidy(Context *ctx, const LinearMap *map) {
    Inliner inliner = {ctx};
    LinearMap tidy = inline_steps(&inliner, map, true);
    while (!all_steps_are_shared(ctx, &tidy)) tidy = inline_steps(&inliner, &tidy, true);
    return tidy;
}

LinearMap linear_map_expand(Context *ctx, const LinearMap *map) {
    return inline_steps(&(Inliner){ctx}, map, false);
}

int linear_map_additions(const LinearMap *map) {
    int additions = 0;
    for (int s = 0; s < map->steps.count; s++)
        if (map->steps.items[s].count > 1) additions += map->steps.items[s].count - 1;
    for (int o = 0; o < map->outputs.count; o++)
        if (map->outputs.items[o].count > 1) additions += map->outputs.items[o].count - 1;
    return additions;
}
