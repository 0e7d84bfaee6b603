/* The normal form of a generic-case expression, and its value at a point. With cuts along rows and
 * columns, or along one slanted direction, this is Algorithm 1 of Sexton, Sorge and Watt; with all
 * four it is their Algorithm 2. It only ever splits [[a, c)) into [[a, b)) + [[b, c)), so the
 * result is right whether or not the guess is. */
#include "symbolic/hybrid/generic.h"

enum { MAX_ARGUMENTS = 1 << 20, MAX_CELLS = 1 << 13 };

Affine direction_value(Context *ctx, Direction direction, const Affine point[3]) {
    static const int steps[DIRECTION_COUNT][3] = {{1, 0, 0},  {0, 1, 0},  {0, 0, 1},
                                                  {1, 0, -1}, {1, 0, 1},  {1, -1, 0},
                                                  {1, 1, 0},  {0, 1, -1}, {0, 1, 1}};
    Affine value = {0};
    for (int index = 0; index < 3; index++)
        value = affine_add(ctx, value, affine_scale(ctx, point[index], steps[direction][index]));
    return value;
}

static void find_chains(Context *ctx, const Generic *generic, const Valuation *guess,
                        EndChain chains[DIRECTION_COUNT]) {
    Interval *sides = NEW_ARRAY(ctx, Interval, generic->terms.count);
    for (Direction d = 0; d < DIRECTION_COUNT; d++) {
        for (int t = 0; t < generic->terms.count; t++)
            sides[t] = generic->terms.items[t].domain.sides[d];
        chains[d] = chain_through(ctx, generic->frame.sides[d], sides, generic->terms.count, guess);
    }
}

int64_t generic_grid_size(Context *ctx, const Generic *generic, const Valuation *guess) {
    EndChain chains[DIRECTION_COUNT];
    find_chains(ctx, generic, guess, chains);
    int64_t size = 1;
    for (Direction d = 0; d < DIRECTION_COUNT && size <= INT32_MAX; d++)
        size *= chains[d].count - 1;
    return size;
}

/* A term's arguments, once the rest is spread over the frame and taken off the other terms. */
static HybridSet plain_arguments(Context *ctx, const Generic *generic, const GenericTerm *term) {
    const GenericTerm *last = &generic->terms.items[generic->terms.count - 1];
    if (term == last || !last->is_rest) return term->arguments;
    return hybrid_subtract(ctx, term->arguments, last->arguments);
}

static _Noreturn void fail_too_large(Context *ctx) {
    fail(ctx, FAILURE_LIMIT, "the normal form has more than %d regions, or %d arguments in them",
         MAX_CELLS, MAX_ARGUMENTS);
}

/* The expression as one hybrid set of (cell, function). */
static HybridSet spread(Context *ctx, const Generic *generic, const EndChain chains[]) {
    Members all = {0};
    for (int t = 0; t < generic->terms.count; t++) {
        const GenericTerm *term = &generic->terms.items[t];
        HybridSet pairs = hybrid_single(ctx, 0);
        for (Direction d = 0; d <= DIRECTION_COUNT; d++) {
            bool is_side = d < DIRECTION_COUNT;
            if (is_side && chains[d].count == 2 &&
                interval_equal(term->domain.sides[d], generic->frame.sides[d]))
                continue;
            HybridSet next = is_side ? chain_steps(ctx, chains[d], term->domain.sides[d])
                                     : plain_arguments(ctx, generic, term);
            if ((int64_t)pairs.count * next.count > MAX_ARGUMENTS - all.count) fail_too_large(ctx);
            pairs = hybrid_pairs(ctx, pairs, next,
                                 is_side ? chains[d].count - 1 : generic->functions.count);
        }
        for (int m = 0; m < pairs.count; m++) PUSH(ctx, all, pairs.members[m]);
    }
    return hybrid_collect(all);
}

static Rectangle cell_of(const EndChain chains[], int64_t number) {
    Rectangle cell;
    for (int d = DIRECTION_COUNT - 1; d >= 0; d--) {
        int64_t steps = chains[d].count - 1, step = number % steps;
        cell.sides[d] = (Interval){chains[d].items[step], chains[d].items[step + 1]};
        number /= steps;
    }
    return cell;
}

/* A cell that is empty under the guess alone must stay: other orders need it. */
static bool is_always_empty(Context *ctx, const Facts *facts, const Generic *normal,
                            const Rectangle *cell, const Affine point[3]) {
    const Condition *inside = NULL;
    for (Direction d = ALONG_I_MINUS_J; d < DIRECTION_COUNT; d++) {
        if (normal->chains[d].count == 2) continue;
        const Condition *next =
            interval_touches(ctx, cell->sides[d], direction_value(ctx, d, point));
        inside = inside ? condition_and(ctx, inside, next) : next;
    }
    if (!inside) return false;
    for (Direction d = ALONG_I; d <= ALONG_J; d++) {
        Interval frame = normal->frame.sides[d];
        inside = condition_and(ctx, inside, end_at_most(ctx, frame.from, point[d]));
        inside =
            condition_and(ctx, inside, condition_not(ctx, end_at_most(ctx, frame.to, point[d])));
        if (normal->chains[d].count > 2)
            inside = condition_and(ctx, inside, interval_touches(ctx, cell->sides[d], point[d]));
    }
    return !facts_allow(ctx, facts, inside);
}

Generic generic_normalise(Context *ctx, const Facts *facts, const Generic *generic,
                          const Valuation *guess) {
    Generic normal = {
        .reduction = generic->reduction, .frame = generic->frame, .functions = generic->functions};
    find_chains(ctx, generic, guess, normal.chains);
    HybridSet all = spread(ctx, generic, normal.chains);
    Affine point[3];
    for (int index = 0; index < 3; index++)
        point[index] = affine_variable(ctx, variable_new(ctx, "index", false));
    int64_t functions = generic->functions.count;
    for (int m = 0, cells = 0; m < all.count; cells++) {
        if (cells == MAX_CELLS) fail_too_large(ctx);
        int64_t cell = all.members[m].element / functions;
        Members arguments = {0};
        for (; m < all.count && all.members[m].element / functions == cell; m++)
            PUSH(ctx, arguments,
                 (Member){all.members[m].element % functions, all.members[m].multiplicity});
        GenericTerm term = {cell_of(normal.chains, cell), false, hybrid_collect(arguments)};
        if (!is_always_empty(ctx, facts, &normal, &term.domain, point))
            PUSH(ctx, normal.terms, term);
    }
    return normal;
}

HybridSet generic_arguments_at(Context *ctx, const Generic *generic, const int64_t point[3],
                               const Valuation *sizes) {
    const Affine place[] = {affine_constant(point[0]), affine_constant(point[1]),
                            affine_constant(point[2])};
    Members all = {0};
    for (int t = 0; t < generic->terms.count; t++) {
        const GenericTerm *term = &generic->terms.items[t];
        int sign = 1;
        for (Direction d = 0; sign != 0 && d < DIRECTION_COUNT; d++)
            sign *= interval_multiplicity(ctx, term->domain.sides[d],
                                          direction_value(ctx, d, place).constant, sizes);
        HybridSet arguments = sign != 0 ? plain_arguments(ctx, generic, term) : (HybridSet){0};
        for (int m = 0; m < arguments.count; m++)
            PUSH(ctx, all,
                 (Member){arguments.members[m].element, sign * arguments.members[m].multiplicity});
    }
    return hybrid_collect(all);
}
