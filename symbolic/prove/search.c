#include "symbolic/prove/search.h"

#include "symbolic/base/text.h"
#include "symbolic/entry/lambda.h"

enum {
    MAX_SMALL_LEVEL = 8,
    MAX_GRID = 300,
    DRAWS_PER_LEVEL = 24,
    FARTHER_SHARE = 4,
    MAX_ALL_SIZES = 100000
};

typedef struct {
    Algebra *algebra;
    const Domain *domain;
    Evidence *evidence;
} Hunt;

static double total_of(Bindings sizes) {
    double total = 0;
    for (int k = 0; k < sizes.count; k++) total += (double)sizes.items[k].value;
    return total;
}

static void record(const Hunt *hunt, Point point, Trial trial) {
    Context *ctx = hunt->algebra->ctx;
    Evidence *evidence = hunt->evidence;
    Bindings sizes = point_sizes(ctx, hunt->algebra->kernel, point);
    if (trial.outcome == TRIAL_DIFFERS && trial.counterexample.left && trial.counterexample.right) {
        evidence->is_refuted = true;
        evidence->counterexample = trial.counterexample;
    }
    if (trial.outcome == TRIAL_UNDEFINED && !evidence->undefined)
        evidence->undefined =
            sizes.count ? string_format(ctx, "at %s, %s", sizes_string(ctx, sizes), trial.message)
                        : trial.message;
    if (trial.outcome == TRIAL_AGREES ||
        (trial.outcome == TRIAL_IRRATIONAL && !hunt->domain->has_functions))
        evidence->has_value = true;
    if (trial.outcome != TRIAL_AGREES || point.is_one_entry) return;
    evidence->checked++;
    if (total_of(sizes) >= total_of(evidence->largest)) evidence->largest = sizes;
}

/* Draws data until the claim has a rational value; `agreements` times if it keeps holding. False
 * if the search should end. */
static bool try_point(const Hunt *hunt, Point point, int agreements) {
    Trial best = {TRIAL_UNDEFINED};
    for (Data data = DATA_SMALL; data < DATA_INDETERMINATE && agreements > 0; data++) {
        Trial trial = trial_run(hunt->algebra, hunt->domain, point, data);
        bool is_final = trial.outcome == TRIAL_DIFFERS || trial.outcome == TRIAL_EMPTY ||
                        trial.outcome == TRIAL_TOO_LARGE || !hunt->domain->inputs.count;
        if (best.outcome == TRIAL_UNDEFINED || trial.outcome <= TRIAL_DIFFERS) best = trial;
        agreements = is_final ? 0 : agreements - (trial.outcome == TRIAL_AGREES);
    }
    record(hunt, point, best);
    return best.outcome != TRIAL_DIFFERS && best.outcome != TRIAL_TOO_LARGE;
}

static int64_t value_of(Valuation values, const Variable *variable) {
    for (int k = 0; k < values.count; k++)
        if (values.items[k].variable == variable) return values.items[k].value;
    return 0;
}

/* The smallest sizes, and Algebra.row and Algebra.col, that the facts allow. */
static bool smallest_point(Algebra *algebra, const Facts *facts, Point *point) {
    const Kernel *kernel = algebra->kernel;
    Valuation values = {0};
    for (int k = 0; k < 4; k++) guard_charge(algebra, 2 * kernel->sizes.count + 8);
    if (!facts_example(algebra->ctx, facts, guard_condition(algebra->ctx, (Guard){0}), &values))
        return false;
    int64_t *sizes = NEW_ARRAY(algebra->ctx, int64_t, kernel->sizes.count);
    for (int k = 0; k < kernel->sizes.count; k++)
        sizes[k] = value_of(values, kernel->sizes.items[k]);
    *point = (Point){sizes, false, value_of(values, algebra->row), value_of(values, algebra->col)};
    return true;
}

static bool is_allowed(Algebra *algebra, const int64_t *sizes) {
    const Kernel *kernel = algebra->kernel;
    Valuation values = {0};
    algebra_spend(algebra, 4 + kernel->sizes.count * (1 + kernel->requirements.count));
    for (int k = 0; k < kernel->sizes.count; k++)
        PUSH(algebra->ctx, values, (VariableValue){kernel->sizes.items[k], sizes[k]});
    for (int k = 0; k < kernel->requirements.count; k++)
        if (!condition_evaluate(algebra->ctx, kernel->requirements.items[k].condition, &values))
            return false;
    return true;
}

/* Counts through all places with 0 <= place[k] <= last[k]; false after the last one. */
static bool next_place(int64_t *place, const int64_t *last, int count) {
    for (int k = count - 1; k >= 0; k--) {
        if (place[k]++ < last[k]) return true;
        place[k] = 0;
    }
    return false;
}

static bool try_offsets(const Hunt *hunt, Point least, const int64_t *offsets, int level) {
    Algebra *algebra = hunt->algebra;
    int count = algebra->kernel->sizes.count;
    int64_t *sizes = NEW_ARRAY(algebra->ctx, int64_t, count), highest = 0;
    for (int k = 0; k < count; k++) {
        sizes[k] = checked_add(algebra->ctx, least.sizes[k], offsets[k]);
        if (offsets[k] > highest) highest = offsets[k];
    }
    if (highest < level || !is_allowed(algebra, sizes)) return true;
    return try_point(hunt, (Point){sizes}, level == 0 ? 3 : 1);
}

/* Sizes up to `level` above the least: all of them if they are few, or else a scattering. */
static bool try_level(const Hunt *hunt, Point least, int level) {
    int count = hunt->algebra->kernel->sizes.count;
    int64_t *offsets = NEW_ARRAY(hunt->algebra->ctx, int64_t, 2 * count), *last = offsets + count;
    int grid = 1;
    for (int k = 0; k < count; k++) {
        last[k] = level;
        if (grid <= MAX_GRID) grid *= level + 1;
    }
    if (grid <= MAX_GRID) {
        do
            if (!try_offsets(hunt, least, offsets, level)) return false;
        while (next_place(offsets, last, count));
        return true;
    }
    for (int draw = 0; draw < DRAWS_PER_LEVEL; draw++) {
        for (int k = 0; k < count; k++)
            offsets[k] =
                draw == 0 ? level : (int64_t)(scramble(scramble(level, draw), k) % (level + 1));
        if (!try_offsets(hunt, least, offsets, level)) return false;
    }
    return true;
}

void search_small_sizes(Algebra *algebra, const Domain *domain, Evidence *evidence) {
    Hunt hunt = {algebra, domain, evidence};
    Point least;
    if (!smallest_point(algebra, algebra->kernel->facts, &least)) return;
    for (int level = 0; level <= MAX_SMALL_LEVEL && try_level(&hunt, least, level);) level++;
}

static const Facts *at_least(Algebra *algebra, const Facts *facts, const Variable *variable,
                             int64_t value) {
    Constraint bound = constraint_at_most(algebra->ctx, affine_constant(value),
                                          affine_variable(algebra->ctx, variable));
    Guard guard = {&bound, 1, 1};
    return guard_is_possible(algebra, facts, guard) ? guard_assume(algebra, facts, guard) : facts;
}

/* A point of the cell with its sizes about `step` above the least, and its entry well inside. */
static bool point_in(Algebra *algebra, const Facts *cell, int64_t step, Point *point) {
    Context *ctx = algebra->ctx;
    const Kernel *kernel = algebra->kernel;
    if (!smallest_point(algebra, cell, point)) return false;
    if (step == 0) return true;
    for (int k = 0; k < kernel->sizes.count; k++)
        cell = at_least(algebra, cell, kernel->sizes.items[k],
                        checked_add(ctx, point->sizes[k], step + k % 3));
    cell = at_least(algebra, cell, algebra->row, checked_add(ctx, point->row, step - 1));
    cell = at_least(algebra, cell, algebra->col, checked_add(ctx, point->col, step / 2));
    return smallest_point(algebra, cell, point);
}

typedef struct {
    const Facts *facts;
    double least_size;
} Lead;
typedef LIST(Lead) Leads;

/* The cells that have points, nearest first, and then the whole of the claim. */
static Leads leads_in(Algebra *algebra, const Facts *inside, Cells cells) {
    Context *ctx = algebra->ctx;
    Leads leads = {0};
    for (int k = 0; k < cells.count; k++) {
        Point point;
        const Facts *facts = facts_with(ctx, inside, cell_condition(ctx, cells.items[k]));
        if (!smallest_point(algebra, facts, &point)) continue;
        Lead lead = {facts, total_of(point_sizes(ctx, algebra->kernel, point))};
        int place = leads.count;
        PUSH(ctx, leads, lead);
        for (; place > 0 && leads.items[place - 1].least_size > lead.least_size; place--)
            leads.items[place] = leads.items[place - 1];
        leads.items[place] = lead;
    }
    PUSH(ctx, leads, (Lead){inside});
    return leads;
}

static bool try_entry(const Hunt *hunt, Point point, bool is_nearest) {
    point.is_one_entry = true;
    if (is_nearest && (domain_has_matrix_need(hunt->domain) || hunt->domain->determinants.count)) {
        Trial trial = trial_run(hunt->algebra, hunt->domain, point, DATA_DIAGONAL);
        if (trial.outcome == TRIAL_DIFFERS) {
            record(hunt, point, trial);
            return false;
        }
    }
    return try_point(hunt, point, is_nearest ? 2 : 1);
}

/* The nearest points are by far the likeliest, so the others get only part of the budget. */
void search_cells(Algebra *algebra, const Domain *domain, Cells cells, Evidence *evidence) {
    static const int STEPS[] = {0, 1, 2, 3, 6, 12, 25, 50, 100, 200, 400, 1000, 4000};
    Hunt hunt = {algebra, domain, evidence};
    const Expr *left = domain->claim->left;
    const Facts *inside = lambda_facts(algebra, (Lambda){left->rows, left->cols});
    Leads leads = leads_in(algebra, inside, cells);
    for (int step = 0; step < COUNT_OF(STEPS); step++) {
        if (step == 1) algebra->budget.steps /= FARTHER_SHARE;
        for (int k = 0; k < leads.count; k++) {
            Point point;
            if (point_in(algebra, leads.items[k].facts, STEPS[step], &point) &&
                !try_entry(&hunt, point, step == 0))
                return;
        }
    }
}

/* Finds values, if any are allowed, for the sizes that the claim does not use. */
static bool complete_sizes(const Hunt *hunt, const int64_t *used, Point *point) {
    Algebra *algebra = hunt->algebra;
    const Kernel *kernel = algebra->kernel;
    *point = (Point){used};
    if (is_allowed(algebra, used)) return true;
    Guard fixed = {0};
    for (int k = 0; k < kernel->sizes.count; k++)
        if (hunt->domain->uses_size[k])
            PUSH(algebra->ctx, fixed,
                 constraint_equal(algebra->ctx,
                                  affine_variable(algebra->ctx, kernel->sizes.items[k]),
                                  affine_constant(used[k])));
    return fixed.count < kernel->sizes.count &&
           smallest_point(algebra, guard_assume(algebra, kernel->facts, fixed), point);
}

bool search_all_sizes(Algebra *algebra, const Domain *domain, Evidence *evidence) {
    Context *ctx = algebra->ctx;
    const Kernel *kernel = algebra->kernel;
    Hunt hunt = {algebra, domain, evidence};
    int count = kernel->sizes.count;
    int64_t *used = NEW_ARRAY(ctx, int64_t, 2 * count), *last = used + count;
    double points = 1;
    for (int k = 0; k < count; k++) {
        if (!domain->uses_size[k]) continue;
        guard_charge(algebra, kernel->requirements.count);
        if (!facts_maximum(ctx, kernel->facts, affine_variable(ctx, kernel->sizes.items[k]),
                           &last[k]))
            return false;
        points *= (double)last[k] + 1;
    }
    if (points > MAX_ALL_SIZES) return false;
    do {
        Point point;
        if (!complete_sizes(&hunt, used, &point)) continue;
        Trial trial = trial_run(algebra, domain, point, DATA_INDETERMINATE);
        if (trial.outcome == TRIAL_AGREES || trial.outcome == TRIAL_EMPTY) continue;
        record(&hunt, point, trial);
        if (trial.outcome == TRIAL_DIFFERS && !evidence->is_refuted)
            try_point(&hunt, point, DATA_INDETERMINATE);
        return false;
    } while (next_place(used, last, count));
    return true;
}
