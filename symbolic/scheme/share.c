/* Common subexpressions of a linear map. The pair of terms that the most outputs hold in the same
 * ratio becomes a step, until no pair recurs. Ties decide much, so the search is repeated with
 * other tie breaks, and on the transposed map. Its effort is counted, not timed, so that the result
 * is the same on every machine. */
#include "symbolic/base/hash.h"
#include "symbolic/scheme/linear.h"

#include <string.h>

enum {
    MAX_ATTEMPTS = 32,
    RETRY_EFFORT = 1 << 20, /* past this, no further attempt starts */
    MAX_EFFORT = 1 << 23,   /* past this, an attempt keeps what it has found */
    MAX_PAIRS = 1 << 21,
};

typedef struct {
    int first, second; /* values */
    float ratio;       /* of their coefficients; it only proposes, the exact one decides */
    int count;
} Pair;

typedef struct {
    Context *ctx;
    LinearMap map; /* each output stays in order of value */
    uint64_t seed;
    int64_t effort;
    Pair *table;
    size_t slots, capacity;
    double *coefficients; /* room for those of one output */
} SharingSearch;

/* Nearly every coefficient fits a word, where mpq_get_d would cost most of the search. */
static double rounded(Rational value) {
    mpz_srcptr numerator = mpq_numref(value), denominator = mpq_denref(value);
    if (mpz_size(numerator) > 1 || mpz_size(denominator) > 1) return mpq_get_d(value);
    return mpq_sgn(value) * (double)mpz_get_ui(numerator) / (double)mpz_get_ui(denominator);
}

static size_t first_slot(const SharingSearch *search, Pair pair) {
    uint32_t ratio_bits = 0;
    memcpy(&ratio_bits, &pair.ratio, sizeof ratio_bits);
    uint64_t hash = hash_mix(hash_mix(search->seed, (uint64_t)pair.first), (uint64_t)pair.second);
    return hash_mix(hash, ratio_bits) & (search->slots - 1);
}

/* Returns how often the pair has now been seen. */
static int tally(SharingSearch *search, Pair pair) {
    for (size_t slot = first_slot(search, pair);; slot = (slot + 1) & (search->slots - 1)) {
        Pair *known = &search->table[slot];
        if (known->count == 0) *known = pair;
        if (known->first == pair.first && known->second == pair.second &&
            known->ratio == pair.ratio)
            return ++known->count;
    }
}

/* Fills the table and returns the highest count, or 0 if the search can afford no more. */
static int count_pairs(SharingSearch *search) {
    const LinearMap *map = &search->map;
    int64_t pairs = 0;
    for (int o = 0; o < map->outputs.count; o++)
        pairs += (int64_t)map->outputs.items[o].count * (map->outputs.items[o].count - 1) / 2;
    if (pairs > MAX_PAIRS || search->effort + pairs > MAX_EFFORT) return 0;
    search->effort += pairs;
    for (search->slots = 2; search->slots < (size_t)(pairs + pairs / 2 + 1);) search->slots *= 2;
    if (search->slots > search->capacity) {
        search->table = NEW_ARRAY(search->ctx, Pair, search->slots);
        search->capacity = search->slots;
    }
    memset(search->table, 0, search->slots * sizeof(Pair));

    int most = 0;
    for (int o = 0; o < map->outputs.count; o++) {
        const LinearTerm *terms = map->outputs.items[o].items;
        for (int j = 0; j < map->outputs.items[o].count; j++) {
            search->coefficients[j] = rounded(terms[j].coefficient);
            for (int i = 0; i < j; i++) {
                float ratio = (float)(search->coefficients[j] / search->coefficients[i]);
                int count = tally(search, (Pair){terms[i].value, terms[j].value, ratio, 0});
                if (count > most) most = count;
            }
        }
    }
    return most;
}

static LinearTerm *find_term(const LinearForm *form, int value) {
    for (int low = 0, high = form->count; low < high;) {
        int middle = (low + high) / 2;
        if (form->items[middle].value == value) return &form->items[middle];
        if (form->items[middle].value < value)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static bool holds_pair(const LinearForm *form, Pair pair) {
    const LinearTerm *first = find_term(form, pair.first);
    const LinearTerm *second = first ? find_term(form, pair.second) : NULL;
    return second &&
           (float)(rounded(second->coefficient) / rounded(first->coefficient)) == pair.ratio;
}

/* first + ratio * second, scaled so that 3 x + y does not turn into the inexact 3 (x + y / 3). */
static LinearForm step_for(Context *ctx, const LinearForm *holder, Pair pair) {
    Rational ratio = rational_divide(ctx, find_term(holder, pair.second)->coefficient,
                                     find_term(holder, pair.first)->coefficient);
    int64_t odd = mpz_fits_slong_p(mpq_denref(ratio)) ? mpz_get_si(mpq_denref(ratio)) : 1;
    while (odd % 2 == 0) odd /= 2;
    Rational scale = rational_of(ctx, odd, 1);
    LinearForm step = {0};
    PUSH(ctx, step, (LinearTerm){pair.first, scale});
    PUSH(ctx, step, (LinearTerm){pair.second, rational_multiply(ctx, scale, ratio)});
    return step;
}

/* Leaves the form alone unless it holds an exact multiple of the step. */
static void use_step(Context *ctx, LinearForm *form, LinearForm step, int value) {
    const LinearTerm *first = find_term(form, step.items[0].value);
    const LinearTerm *second = find_term(form, step.items[1].value);
    Rational multiple = rational_divide(ctx, first->coefficient, step.items[0].coefficient);
    if (!mpq_equal(rational_multiply(ctx, multiple, step.items[1].coefficient),
                   second->coefficient))
        return;
    int kept = 0;
    for (int t = 0; t < form->count; t++)
        if (&form->items[t] != first && &form->items[t] != second)
            form->items[kept++] = form->items[t];
    form->items[kept] = (LinearTerm){value, multiple};
    form->count = kept + 1;
}

/* Does nothing if steps made since the count have taken any of the pair's terms. */
static void share_pair(SharingSearch *search, Pair pair, LinearForm **holders) {
    enum { EFFORT_PER_USE = 16 };
    LinearMap *map = &search->map;
    int count = 0;
    for (int o = 0; o < map->outputs.count; o++)
        if (holds_pair(&map->outputs.items[o], pair)) holders[count++] = &map->outputs.items[o];
    search->effort += map->outputs.count / 2;
    if (count < pair.count) return;
    search->effort += EFFORT_PER_USE * count;
    LinearForm step = step_for(search->ctx, holders[0], pair);
    int value = linear_map_add_step(search->ctx, map, step);
    for (int h = 0; h < count; h++) use_step(search->ctx, holders[h], step, value);
}

/* The table's order, which the seed sets, breaks the ties. */
static LinearMap attempt(SharingSearch *search, const LinearMap *expanded) {
    Context *ctx = search->ctx;
    search->map = linear_map_expand(ctx, expanded); /* a copy to work in */
    LinearForm **holders = NEW_ARRAY(ctx, LinearForm *, expanded->outputs.count);
    for (int most = count_pairs(search); most > 1; most = count_pairs(search))
        for (size_t slot = 0; slot < search->slots && search->effort < MAX_EFFORT; slot++)
            if (search->table[slot].count == most) share_pair(search, search->table[slot], holders);
    return search->map;
}

LinearMap linear_map_share(Context *ctx, const LinearMap *map) {
    LinearMap expanded = linear_map_expand(ctx, map);
    LinearMap transposed = linear_map_transpose(ctx, &expanded);
    SharingSearch search = {ctx, .coefficients =
                                     NEW_ARRAY(ctx, double, map->inputs + map->outputs.count)};
    LinearMap best = expanded;
    for (int i = 0; i < MAX_ATTEMPTS && (i < 2 || search.effort < RETRY_EFFORT); i++) {
        search.seed = (uint64_t)i << 32;
        LinearMap found = attempt(&search, i % 2 ? &transposed : &expanded);
        if (i % 2) found = linear_map_transpose(ctx, &found);
        if (linear_map_additions(&found) < linear_map_additions(&best)) best = found;
        if (i == 1 && best.steps.count == 0) break; /* nothing recurs, so there are no ties */
    }
    return linear_map_tidy(ctx, &best);
}
