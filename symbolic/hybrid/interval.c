#include "symbolic/hybrid/interval.h"

End end_at(Context *ctx, Affine place) {
    End end = {0};
    PUSH(ctx, end.floors, place);
    return end;
}

bool end_equal(End a, End b) {
    return cuts_compare(a.floors, b.floors) == 0 && cuts_compare(a.ceilings, b.ceilings) == 0;
}

int64_t end_evaluate(Context *ctx, End end, const Valuation *values) {
    int64_t floor = cuts_largest(ctx, end.floors, values);
    int64_t ceiling = cuts_smallest(ctx, end.ceilings, values);
    return end.ceilings.count > 0 && ceiling > floor ? ceiling : floor;
}

const Condition *end_at_most(Context *ctx, End end, Affine x) {
    const Condition *holds = NULL;
    for (int c = 0; c < end.ceilings.count; c++) {
        const Condition *next = condition_at_most(ctx, end.ceilings.items[c], x);
        holds = holds ? condition_or(ctx, holds, next) : next;
    }
    for (int f = 0; f < end.floors.count; f++) {
        const Condition *next = condition_at_most(ctx, end.floors.items[f], x);
        holds = holds ? condition_and(ctx, holds, next) : next;
    }
    return holds;
}

static Cuts without_edge(Context *ctx, Cuts cuts, End edge) {
    Cuts inner = {0};
    for (int c = 0; c < cuts.count; c++)
        if (affine_compare(cuts.items[c], edge.floors.items[0]) != 0)
            PUSH(ctx, inner, cuts.items[c]);
    return inner;
}

Interval interval_of_span(Context *ctx, const Facts *facts, Span span, Interval frame) {
    Cuts from = without_edge(ctx, span.from, frame.from), to = without_edge(ctx, span.to, frame.to);
    Interval interval = frame;
    if (from.count > 0) interval.from = (End){.floors = from};
    if (to.count == 0) return interval;
    /* Where a span's cuts cross it is empty, not negative, so its end must not pass its start. */
    interval.to = (End){.ceilings = to};
    for (int f = 0; f < from.count; f++) {
        int t = 0;
        while (t < to.count && facts_at_most(ctx, facts, from.items[f], to.items[t])) t++;
        if (t < to.count) PUSH(ctx, interval.to.floors, from.items[f]);
    }
    if (interval.to.floors.count == 0 && to.count == 1) interval.to = (End){.floors = to};
    return interval;
}

bool interval_equal(Interval a, Interval b) {
    return end_equal(a.from, b.from) && end_equal(a.to, b.to);
}

int interval_multiplicity(Context *ctx, Interval interval, int64_t x, const Valuation *values) {
    return (end_evaluate(ctx, interval.from, values) <= x) -
           (end_evaluate(ctx, interval.to, values) <= x);
}

const Condition *interval_touches(Context *ctx, Interval interval, Affine x) {
    const Condition *from = end_at_most(ctx, interval.from, x);
    const Condition *to = end_at_most(ctx, interval.to, x);
    return condition_or(ctx, condition_and(ctx, from, condition_not(ctx, to)),
                        condition_and(ctx, to, condition_not(ctx, from)));
}

static bool is_plain(End end) {
    return end.floors.count == 1 && end.ceilings.count == 0;
}

static bool step_back(Context *ctx, End *end) {
    if (!is_plain(*end) || end->floors.items[0].constant != 1) return false;
    *end = end_at(ctx, affine_offset(ctx, end->floors.items[0], -1));
    return true;
}

Brackets interval_brackets(Context *ctx, Interval interval) {
    Brackets brackets = {.ends = interval};
    Affine only;
    if (is_plain(interval.from) && is_plain(interval.to) &&
        span_is_single(ctx, (Span){interval.from.floors, interval.to.floors}, &only))
        return (Brackets){{interval.from, interval.from}, .includes_to = true};
    brackets.omits_from = step_back(ctx, &brackets.ends.from);
    brackets.includes_to = step_back(ctx, &brackets.ends.to);
    return brackets;
}

static int position_in(EndChain chain, End end) {
    int position = 0;
    while (position < chain.count && !end_equal(chain.items[position], end)) position++;
    return position;
}

/* Ends that tie under the guess stay in the order in which they come. */
EndChain chain_through(Context *ctx, Interval frame, const Interval *intervals, int count,
                       const Valuation *guess) {
    EndChain chain = {0};
    LIST(int64_t) places = {0};
    PUSH(ctx, chain, frame.from);
    PUSH(ctx, places, INT64_MIN);
    for (int e = 0; e < 2 * count; e++) {
        End end = e % 2 == 0 ? intervals[e / 2].from : intervals[e / 2].to;
        if (end_equal(end, frame.to) || position_in(chain, end) < chain.count) continue;
        int64_t place = end_evaluate(ctx, end, guess);
        PUSH(ctx, chain, end);
        PUSH(ctx, places, place);
        int at = chain.count - 1;
        for (; places.items[at - 1] > place; at--) {
            chain.items[at] = chain.items[at - 1];
            places.items[at] = places.items[at - 1];
        }
        chain.items[at] = end;
        places.items[at] = place;
    }
    PUSH(ctx, chain, frame.to);
    return chain;
}

HybridSet chain_steps(Context *ctx, EndChain chain, Interval interval) {
    int from = position_in(chain, interval.from), to = position_in(chain, interval.to);
    Members steps = {0};
    for (int s = from; s < to; s++) PUSH(ctx, steps, (Member){s, 1});
    for (int s = to; s < from; s++) PUSH(ctx, steps, (Member){s, -1});
    return hybrid_collect(steps);
}
