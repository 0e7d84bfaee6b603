/* Refinements and their reductions, held against their forms entry by entry. */
#include "symbolic/hybrid/layers.h"
#include "tests/support/form_values.h"
#include "tests/support/trials.h"

#include <limits.h>
#include <math.h>

static const ReductionLimits AMPLE = {512, INT_MAX, INT_MAX};

typedef struct {
    const Form *form;
    Pieces pieces;
    Refinement refinement;
    Overlaps overlaps;
} ReducedSum;

static int cut_sum_count; /* of those checked that have several overlaps */

static HybridSet pieces_at(const Naive *naive, Pieces pieces, int64_t i, int64_t j) {
    Members members = {0};
    for (int p = 0; p < pieces.count; p++)
        if (region_holds(naive, pieces.items[p].region, i, j))
            PUSH(naive->ctx, members, (Member){p, 1});
    return hybrid_collect(members);
}

static HybridSet refinement_at(const Naive *naive, const Refinement *refinement, int64_t i,
                               int64_t j) {
    HybridSet sum = refinement->everywhere;
    for (int l = 0; l < refinement->layers.count; l++) {
        Overlaps terms = refinement->layers.items[l].terms;
        for (int t = 0; t < terms.count; t++)
            if (region_holds(naive, terms.items[t].region, i, j))
                sum = hybrid_add(naive->ctx, sum, terms.items[t].arguments);
    }
    return sum;
}

static HybridSet overlap_at(const Naive *naive, Overlaps overlaps, int64_t i, int64_t j) {
    HybridSet arguments = {0};
    int found = 0;
    for (int o = 0; o < overlaps.count; o++) {
        if (!region_holds(naive, overlaps.items[o].region, i, j)) continue;
        arguments = overlaps.items[o].arguments;
        found++;
    }
    REQUIRE(naive->ctx, found == 1, "%d overlaps hold (%ld, %ld)", found, i, j);
    return arguments;
}

static void check_entry(FormValues *values, const ReducedSum *sum, int64_t i, int64_t j,
                        long double expected) {
    Context *ctx = values->naive->ctx;
    HybridSet there = pieces_at(values->naive, sum->pieces, i, j);
    HybridSet refined = refinement_at(values->naive, &sum->refinement, i, j);
    HybridSet reduced = overlap_at(values->naive, sum->overlaps, i, j);
    REQUIRE(ctx, hybrid_subtract(ctx, refined, there).count == 0, "at (%ld, %ld)", i, j);
    REQUIRE(ctx, hybrid_subtract(ctx, reduced, there).count == 0, "at (%ld, %ld)", i, j);
    long double total = 0, scale = 0;
    for (int m = 0; m < reduced.count; m++) {
        long double term =
            piece_value(values, &sum->pieces.items[reduced.members[m].element], i, j);
        total += term;
        scale += fabsl(term);
    }
    REQUIRE(ctx, is_close(total, expected, scale), "(%ld, %ld) is %Lg, not %Lg", i, j, total,
            expected);
}

static void check_reduction(Context *ctx, Trial *trial, ReducedSum sum) {
    if (!refinement_reduce(ctx, trial->kernel->facts, &sum.refinement, AMPLE, &sum.overlaps))
        return;
    cut_sum_count += sum.overlaps.count > 1;
    for (int o = 0; o < sum.overlaps.count; o++)
        REQUIRE(ctx, hybrid_is_reducible(sum.overlaps.items[o].arguments), "overlap %d", o);
    for (int round = 0; round < 4; round++) {
        FormValues values = {.naive = trial_inputs(ctx, trial, 6)};
        Dense expected = form_value(&values, sum.form);
        for (int64_t e = 0; e < expected.rows * expected.cols; e++)
            check_entry(&values, &sum, e / expected.cols, e % expected.cols,
                        expected.entries[e].value);
    }
}

/* With the layers of its terms, as `show` has them, and with those that the schedule finds. */
static void check_sum(Context *ctx, Trial *trial, Forms *forms, const Form *form) {
    const Facts *facts = trial->kernel->facts;
    Layers layers = layers_of_sum(ctx, forms, form, &trial_inputs(ctx, trial, 9)->values);
    ReducedSum sum = {form, .refinement = layers_refine(ctx, facts, &layers)};
    Regions regions = {0};
    for (int l = 0; l < layers.layers.count; l++)
        for (int p = 0; p < layers.layers.items[l].count; p++) {
            PUSH(ctx, sum.pieces, layers.layers.items[l].items[p]);
            PUSH(ctx, regions, layers.layers.items[l].items[p].region);
        }
    check_reduction(ctx, trial, sum);
    RegionLayers found = {0};
    REQUIRE(ctx, layers_of_regions(ctx, facts, regions, INT_MAX, &found), "no layers");
    sum.refinement = refinement_of(ctx, facts, sum.refinement.frame, found);
    check_reduction(ctx, trial, sum);
}

static void check_form(Context *ctx, Trial *trial, Forms *forms, const Form *form) {
    if (form->kind == FORM_SUM) check_sum(ctx, trial, forms, form);
    for (int p = 0; p < form->pieces.count; p++)
        if (form->pieces.items[p].form) check_form(ctx, trial, forms, form->pieces.items[p].form);
    for (int t = 0; t < form->terms.count; t++)
        check_form(ctx, trial, forms, form->terms.items[t].form);
    for (int f = 0; f < form->factors.count; f++)
        check_form(ctx, trial, forms, form->factors.items[f]);
}

static void check_trial(Context *ctx, Trial *trial) {
    Forms *forms = forms_new(ctx, trial->kernel);
    for (int o = 0; o < trial->kernel->operands.count; o++) {
        const Expr *result = trial->kernel->operands.items[o]->result;
        if (result) check_form(ctx, trial, forms, form_derive(forms, result));
    }
}

TEST(one_overlap_holds_each_entry_with_the_pieces_that_lie_there) {
    trials_run(ctx, 150, WITH_EVERYTHING & ~WITH_SOLVES, check_trial);
    REQUIRE(ctx, cut_sum_count >= 100, "only %d sums were cut", cut_sum_count);
}

/* Columns that are each cut in two at a place of their own. */
static Refinement cut_columns(Context *ctx, const Facts *facts, int count) {
    Affine zero = {0}, one = affine_constant(1), n = affine_constant(100);
    RegionLayers layers = {0};
    for (int c = 0; c < count; c++) {
        Affine cut = affine_variable(ctx, variable_new(ctx, "cut", true));
        Region all = region_rectangle(ctx, zero, n, zero, one);
        Regions halves = {0};
        PUSH(ctx, halves, region_to(ctx, facts, all, AXIS_ROW, cut));
        PUSH(ctx, halves, region_from(ctx, facts, all, AXIS_ROW, cut));
        PUSH(ctx, layers, halves);
    }
    return refinement_of(ctx, facts, region_of_shape(ctx, n, one), layers);
}

TEST(a_refinement_grows_with_the_pieces_and_its_reduction_stops_at_a_limit) {
    const Facts *facts = facts_none(ctx);
    Refinement few = cut_columns(ctx, facts, 4), many = cut_columns(ctx, facts, 30);
    REQUIRE(ctx, many.everywhere.count == 30, "%d", many.everywhere.count);
    for (int l = 0; l < many.layers.count; l++)
        REQUIRE(ctx, many.layers.items[l].terms.count == 1, "layer %d", l);
    Overlaps overlaps;
    REQUIRE(ctx, refinement_reduce(ctx, facts, &few, (ReductionLimits){16, 4, 16}, &overlaps),
            "not reduced");
    REQUIRE(ctx, overlaps.count == 16, "%d overlaps", overlaps.count);
    const ReductionLimits tight[] = {{15, 4, 16}, {16, 3, 16}, {16, 4, 15}};
    for (int t = 0; t < COUNT_OF(tight); t++)
        REQUIRE(ctx, !refinement_reduce(ctx, facts, &few, tight[t], &overlaps), "limit %d", t);
}
