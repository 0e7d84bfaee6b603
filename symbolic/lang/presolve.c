/* Most facts have no bearing on a given question, yet isl's time grows with the cube of their
 * number. So a variable that can move one way without harming any condition is first moved to its
 * bound, or to infinity, which changes nothing about whether there is a point. */
#include "symbolic/lang/presburger.h"

#include <string.h>

struct Freedom {
    bool cannot_rise, cannot_fall; /* for conditions other than its floor */
    bool has_floor, floor_is_written;
    int64_t floor;
    int number; /* in the smaller system */
};

static bool is_floor(const int64_t *at) {
    return at[0] == CONDITION_NONNEGATIVE && at[2] == 1 && at[4] == 1 && at[1] != INT64_MIN;
}

static void note_condition(Freedom *freedoms, const int64_t *at, const int64_t *end) {
    if (is_floor(at)) {
        Freedom *freedom = &freedoms[at[3]];
        if (!freedom->has_floor || freedom->floor < -at[1]) freedom->floor = -at[1];
        freedom->has_floor = true;
        return;
    }
    bool pins = *at != CONDITION_NONNEGATIVE;
    for (; at < end; at += code_step(at))
        for (int i = 3; i < code_step(at); i += 2) {
            freedoms[at[i]].cannot_rise |= pins || at[i + 1] < 0;
            freedoms[at[i]].cannot_fall |= pins || at[i + 1] > 0;
        }
}

static bool is_spare_floor(Freedom *freedoms, const int64_t *at) {
    if (!is_floor(at)) return false;
    Freedom *freedom = &freedoms[at[3]];
    if (freedom->floor_is_written || freedom->floor > -at[1]) return true;
    freedom->floor_is_written = true;
    return false;
}

/* Writes what is left of an inequality at `to`, which is not past `at`, and returns its end. */
static int64_t *settle(Context *ctx, Freedom *freedoms, const int64_t *at, int64_t *to) {
    if (is_spare_floor(freedoms, at)) return to;
    int64_t constant = at[1], *end = to + 3;
    for (int i = 3, length = code_step(at); i < length; i += 2) {
        int64_t number = at[i], coefficient = at[i + 1];
        Freedom freedom = freedoms[number];
        if (!freedom.cannot_rise || (!freedom.cannot_fall && !freedom.has_floor)) return to;
        if (freedom.cannot_fall) {
            *end++ = number;
            *end++ = coefficient;
        } else {
            constant =
                checked_add(ctx, constant, checked_multiply(ctx, coefficient, freedom.floor));
        }
    }
    if (end == to + 3 && constant >= 0) return to;
    to[0] = CONDITION_NONNEGATIVE;
    to[1] = constant;
    to[2] = (end - to - 3) / 2;
    return end;
}

static void settle_all(Context *ctx, System *system) {
    Freedom *freedoms = system->freedoms;
    int64_t *to = system->code.items;
    const int64_t *end = to + system->code.count, *next = NULL;
    memset(freedoms, 0, system->variables.count * sizeof *freedoms);
    for (const int64_t *at = to; at < end; at = next)
        note_condition(freedoms, at, next = code_skip_condition(at));
    for (const int64_t *at = to; at < end; at = next) {
        next = code_skip_condition(at);
        if (*at == CONDITION_NONNEGATIVE)
            to = settle(ctx, freedoms, at, to);
        else
            to = (int64_t *)memmove(to, at, (next - at) * sizeof *to) + (next - at);
    }
    system->code.count = (int)(to - system->code.items);
}

static void drop_unused_variables(System *system) {
    int64_t *code = system->code.items, *end = code + system->code.count;
    int count = 0;
    for (int i = 0; i < system->variables.count; i++) {
        Freedom *freedom = &system->freedoms[i];
        if (!freedom->cannot_rise) continue;
        freedom->number = count;
        system->variables.items[count++] = system->variables.items[i];
    }
    system->variables.count = count;
    for (int64_t *at = code; at < end; at += code_step(at))
        for (int i = 3; i < code_step(at); i += 2) at[i] = system->freedoms[at[i]].number;
}

void system_presolve(Context *ctx, System *system) {
    if (system->freedom_count < system->variables.capacity) {
        system->freedoms = NEW_ARRAY(ctx, Freedom, system->variables.capacity);
        system->freedom_count = system->variables.capacity;
    }
    for (int before = 0; before != system->code.count;) {
        before = system->code.count;
        settle_all(ctx, system);
    }
    drop_unused_variables(system);
}
