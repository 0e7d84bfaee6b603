/* Sums and products. The entries of a target go into vectors along its rows or along its columns,
 * whichever takes fewer instructions where the earlier steps have left things. */
#include "codegen/lower/straight/unrolling.h"

/* The blocks of one coefficient in a factor, or one term of a sum. */
typedef struct Stratum Stratum;
typedef LIST(Stratum) Strata;
struct Stratum {
    Coefficient coefficient;
    Weight weight;
    Swatch swatch;
    Strata inside; /* of a bracket, which has no swatch */
};

typedef struct {
    Unrolling *u;
    const Step *step;
    Swatch before; /* it covers what the step writes */
    Strata a, b;
    Weight alpha, beta;
    int64_t inner;
    double flops;
} Assignment;

/* The entries that share a vector: from (i, j) on, along an axis. */
typedef struct {
    int64_t i, j;
    bool runs_down;
    unsigned used; /* a bit for each lane */
    int count;     /* of those */
} Bundle;

static Op *bundle_of(const Assignment *s, Swatch swatch, Bundle at) {
    Lane lanes[MOST_GROUP] = {0};
    for (int l = 0; l < s->u->flow->group; l++)
        if (at.used >> l & 1)
            lanes[l] =
                swatch_entry(s->u, swatch, at.i + l * at.runs_down, at.j + l * !at.runs_down);
    return at.used == 1 ? spread(s->u->flow, *lanes) : gather(s->u->flow, lanes);
}

/* The whole of a factor's vector, which the other lines of a triangle will use too. */
static Bundle filled(const Assignment *s, Bundle at) {
    for (int l = 0; l < s->u->flow->group; l++)
        if (swatch_at(s->before, at.i + l * at.runs_down, at.j + l * !at.runs_down))
            at.used |= 1U << l;
    return at;
}

static Stratum term_of(const Assignment *s, const Block *block) {
    Swatch target = s->before;
    Stratum term = {block->coefficient, weight_of(s->u, block->coefficient),
                    swatch_new(s->u, target.row0, target.col0, target.rows, target.cols)};
    Block needed = *block;
    if (s->step->kind != STEP_SWEEP) needed.region = s->step->target.region;
    swatch_read(s->u, term.swatch, &needed);
    return term;
}

static Strata terms_of(const Assignment *s, Blocks blocks) {
    Strata terms = {0};
    for (int b = 0, end; b < blocks.count; b = end) {
        const Bracket *bracket = blocks.items[b].bracket;
        Blocks inside;
        end = bracket_end(s->u->ctx, blocks, b, &inside);
        PUSH(s->u->ctx, terms,
             bracket ? (Stratum){.weight = weight_of(s->u, bracket->coefficient),
                                 .inside = terms_of(s, inside)}
                     : term_of(s, &blocks.items[b]));
    }
    return terms;
}

static Strata strata_of(Unrolling *u, Blocks blocks, Swatch shape) {
    Strata strata = {0};
    for (const Block *block = blocks.items; block < blocks.items + blocks.count; block++) {
        int l = 0;
        while (l < strata.count &&
               coefficient_compare(strata.items[l].coefficient, block->coefficient) != 0)
            l++;
        if (l == strata.count)
            PUSH(u->ctx, strata,
                 (Stratum){block->coefficient, weight_of(u, block->coefficient),
                           swatch_new(u, shape.row0, shape.col0, shape.rows, shape.cols)});
        swatch_read(u, strata.items[l].swatch, block);
    }
    return strata;
}

static Op *sum_at(const Assignment *s, Strata terms, Bundle at) {
    Op *sum = s->u->flow->zero;
    for (const Stratum *term = terms.items; term < terms.items + terms.count; term++)
        sum = plus_weighted(s->u->flow, sum, term->weight,
                            term->inside.count > 0 ? sum_at(s, term->inside, at)
                                                   : bundle_of(s, term->swatch, at));
    return sum;
}

/* Adds sign * a * b. One factor runs along the lanes, and the other is the same in all. */
static Op *plus_pair(Assignment *s, Op *sum, Op *sign, const Stratum *a, const Stratum *b,
                     Bundle at) {
    Dataflow *flow = s->u->flow;
    const Stratum *along = at.runs_down ? a : b, *same = at.runs_down ? b : a;
    Bundle whole = filled(s, at);
    Op *total = sum;
    for (int64_t k = 0; k < s->inner; k++) {
        Lane single = at.runs_down ? swatch_entry(s->u, b->swatch, k, at.j)
                                   : swatch_entry(s->u, a->swatch, at.i, k);
        if (single.op == flow->zero) continue;
        Bundle from = whole;
        *(at.runs_down ? &from.j : &from.i) = k;
        Op *x = plus_scaled(flow, flow->zero, along->weight, bundle_of(s, along->swatch, from));
        Op *y = plus_scaled(flow, flow->zero, same->weight, spread(flow, single));
        total = op_fma(flow, op_multiply(flow, sign, x), y, total);
        if (x != flow->zero) s->flops += (x == flow->one || y == flow->one ? 1 : 2) * at.count;
    }
    return op_guarded(flow, both_guards(flow, a->weight.guard, b->weight.guard), total, sum);
}

/* Under a mere sign it accumulates onto what is there. */
static Op *plus_product(Assignment *s, Op *start, Bundle at) {
    Dataflow *flow = s->u->flow;
    Op *factor = s->alpha.factor;
    bool is_sign = op_abs(flow, factor) == flow->one && s->alpha.divisor == flow->one;
    Op *sum = is_sign ? start : flow->zero;
    for (int a = 0; a < s->a.count; a++)
        for (int b = 0; b < s->b.count; b++)
            sum =
                plus_pair(s, sum, is_sign ? factor : flow->one, &s->a.items[a], &s->b.items[b], at);
    return is_sign ? op_guarded(flow, s->alpha.guard, sum, start)
                   : plus_weighted(flow, start, s->alpha, sum);
}

static Op *plus_scaling(Assignment *s, Op *start, Bundle at) {
    Op *value = bundle_of(s, s->a.items[0].swatch, at);
    for (int b = 0; b < s->b.count; b++)
        value = op_multiply(s->u->flow, value, bundle_of(s, s->b.items[b].swatch, at));
    s->flops += s->b.count * at.count;
    return plus_weighted(s->u->flow, start, s->alpha, value);
}

static bool is_sum(const Step *step) {
    return step->kind == STEP_PASS || step->kind == STEP_MOVE || step->kind == STEP_SWEEP;
}

static Op *value_at(Assignment *s, Bundle at) {
    Dataflow *flow = s->u->flow;
    if (is_sum(s->step)) return sum_at(s, s->a, at);
    Op *start = s->beta.factor == flow->zero
                    ? flow->zero
                    : plus_weighted(flow, flow->zero, s->beta, bundle_of(s, s->before, at));
    return s->step->kind == STEP_SCALE ? plus_scaling(s, start, at) : plus_product(s, start, at);
}

typedef struct {
    Swatch after;
    Ops vectors;
    double flops;
} Bundling;

static void add_bundle(Assignment *s, Bundling *attempt, Bundle at) {
    Dataflow *flow = s->u->flow;
    for (int l = 0; l < flow->group; l++) {
        const Lane *lane = swatch_at(s->before, at.i + l * at.runs_down, at.j + l * !at.runs_down);
        at.used |= (unsigned)(lane && lane->op) << l;
    }
    at.count = __builtin_popcount(at.used);
    if (at.count == 0 || !dataflow_spend(flow, s->inner * s->a.count * s->b.count / 8)) return;
    Op *value = value_at(s, at);
    for (int l = 0; l < flow->group; l++)
        if (at.used >> l & 1)
            *swatch_at(attempt->after, at.i + l * at.runs_down, at.j + l * !at.runs_down) =
                lane_of(flow, value, l);
    /* What is only moved costs nothing yet. */
    if (value->kind > OP_SHUFFLE) PUSH(s->u->ctx, attempt->vectors, value);
}

/* It goes square by square, whose vectors share their factors and are transposed together. */
static Bundling attempt_along(Assignment *s, bool runs_down) {
    Swatch t = s->before;
    Bundling attempt = {swatch_new(s->u, t.row0, t.col0, t.rows, t.cols)};
    int group = s->u->flow->group;
    s->flops = 0;
    int64_t length = runs_down ? attempt.after.rows : attempt.after.cols;
    int64_t lines = runs_down ? attempt.after.cols : attempt.after.rows;
    for (int64_t first = 0; first < lines; first += group)
        for (int64_t at = 0; at < length; at += group)
            for (int64_t line = first; line < first + group && line < lines; line++)
                add_bundle(s, &attempt,
                           (Bundle){t.row0 + (runs_down ? at : line),
                                    t.col0 + (runs_down ? line : at), runs_down});
    attempt.flops = s->flops;
    return attempt;
}

/* Vectors that lie across an operand's lines are transposed before they are stored. A temporary's
 * lines are only what its readers would like. */
static Bundling best_attempt(Assignment *s) {
    Dataflow *flow = s->u->flow;
    const Block *target = &s->step->target;
    bool lies_down = (target->buffer->inner_axis == AXIS_ROW) == (target->map.row_by_i != 0);
    Bundling along = attempt_along(s, lies_down);
    if (is_batch(flow) || along.vectors.count == 0) return along;
    Bundling across = attempt_along(s, !lies_down);
    int each = buffer_is_symmetric(target->buffer) ? 0 : target->buffer->operand ? 3 : 1;
    int64_t turned =
        unpaid_cost(flow, across.vectors, false) + (int64_t)each * across.vectors.count;
    return turned < unpaid_cost(flow, along.vectors, false) ? across : along;
}

static void read_arguments(Assignment *s) {
    Unrolling *u = s->u;
    const Step *step = s->step;
    Swatch t = s->before;
    if (is_sum(step) || step->kind == STEP_SCALE) {
        s->a = terms_of(s, step->a);
        s->b = terms_of(s, step->b);
    } else {
        s->inner = known_int(u, step->inner);
        s->a = strata_of(u, step->a, (Swatch){t.row0, 0, t.rows, s->inner});
        s->b = strata_of(u, step->b, (Swatch){0, t.col0, s->inner, t.cols});
    }
    if (is_sum(step)) return;
    s->alpha = weight_of(u, step->alpha);
    s->beta = weight_of(u, step->beta);
}

/* A step's own guards only spare work: what reads its target is guarded too. */
static double unroll_assignment(Unrolling *u) {
    const Step *step = u->step;
    Assignment s = {u, step, swatch_around(u, step->target.region)};
    swatch_read(u, s.before, &step->target);
    read_arguments(&s);
    if (u->flow->effort < 0) return 0;
    Bundling attempt = best_attempt(&s);
    unpaid_cost(u->flow, attempt.vectors, true);
    swatch_write(u, attempt.after, &step->target, step->has_image);
    return attempt.flops;
}

static void unroll_mirror(Unrolling *u) {
    Block target = u->step->target, source = block_through(u->ctx, target, MIRRORED_PLACE);
    source.region = target.region;
    Swatch swatch = swatch_around(u, target.region);
    swatch_read(u, swatch, &source);
    swatch_write(u, swatch, &target, false);
}

static void unroll_entries(Unrolling *u) {
    Dataflow *flow = u->flow;
    Blocks entries = u->step->a;
    for (const Block *entry = entries.items; entry < entries.items + entries.count; entry++) {
        Corner at = block_corner(entry);
        Swatch swatch = swatch_new(u, known_int(u, at.row), known_int(u, at.col), 1, 1);
        if (!dataflow_spend(flow, 1)) return;
        Op *value = spread(flow, block_lane(u, entry, swatch.row0, swatch.col0));
        value = plus_weighted(flow, flow->zero, weight_of(u, entry->coefficient), value);
        *swatch.lanes = lane_of(flow, value, 0);
        Block target = u->step->target;
        target.region = region_rectangle(u->ctx, at.row, affine_offset(u->ctx, at.row, 1), at.col,
                                         affine_offset(u->ctx, at.col, 1));
        swatch_write(u, swatch, &target, false);
    }
}

static double unroll_step(Unrolling *u, const Step *step) {
    for (int p = 0; p < step->packing.count; p++) unroll_step(u, &step->packing.items[p]);
    u->step = step;
    switch (step->kind) {
    case STEP_NUMBER: unroll_number(u, step->number); return 0;
    case STEP_PASS:
    case STEP_MOVE:
    case STEP_SWEEP:
    case STEP_SCALE:
    case STEP_PRODUCT:
    case STEP_THIN_PRODUCT: return unroll_assignment(u);
    case STEP_CONSTANTS:
    case STEP_ENTRIES: unroll_entries(u); return 0;
    case STEP_MIRROR: unroll_mirror(u); return 0;
    case STEP_FACTOR: return unroll_factor(u);
    case STEP_SOLVE: return unroll_solve(u);
    default: dataflow_give_up(u->flow); return 0;
    }
}

void unroll_schedule(Dataflow *flow, const Schedule *schedule, const Home *homes, double *flops) {
    Unrolling u = {flow->ctx, flow, homes};
    for (int s = 0; s < schedule->steps.count && flow->effort >= 0; s++) {
        const Step *step = &schedule->steps.items[s];
        if (step->factors && step->factors->is_operand) { /* its pivots are in memory */
            dataflow_give_up(flow);
            return;
        }
        double count = unroll_step(&u, step);
        if (flops) flops[s] = count;
    }
}
