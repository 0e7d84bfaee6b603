/* A term whose scalar is 0 is not read. The step that applies the scalar sees to that itself; here
 * the steps that only prepare its inputs learn that they can be left out too. */
#include "codegen/schedule/scheduler.h"

typedef struct {
    Context *ctx;
    Table idle_if;   /* a temporary or Factors to the Numbers that make it unneeded when 0 */
    Table positions; /* a number to its step */
} Guarding;

static bool has(Numbers numbers, const Expr *number) {
    for (int n = 0; n < numbers.count; n++)
        if (numbers.items[n] == number) return true;
    return false;
}

static Numbers with_factors(Context *ctx, Numbers numbers, Coefficient coefficient) {
    Numbers all = {0};
    for (int n = 0; n < numbers.count; n++) PUSH(ctx, all, numbers.items[n]);
    for (int f = 0; f < coefficient.factors.count; f++)
        if (!has(all, coefficient.factors.items[f])) PUSH(ctx, all, coefficient.factors.items[f]);
    return all;
}

static void **slot_of(Guarding *guarding, Table *table, const void *key) {
    return table_slot(guarding->ctx, table, &key, sizeof(key));
}

static void note_reader(Guarding *guarding, const void *thing, Numbers idle_if) {
    void **slot = slot_of(guarding, &guarding->idle_if, thing);
    const Numbers *so_far = *slot;
    Numbers *common = NEW(guarding->ctx, Numbers);
    for (int n = 0; n < idle_if.count; n++)
        if (!so_far || has(*so_far, idle_if.items[n]))
            PUSH(guarding->ctx, *common, idle_if.items[n]);
    *slot = common;
}

/* Those of the readers' numbers that are known when the step runs. */
static Numbers inherited_guards(Guarding *guarding, const Step *step) {
    const Buffer *buffer = step->target.buffer;
    Numbers guards = {0};
    if (step->kind == STEP_NUMBER || (buffer && (buffer->operand || buffer->is_constant)))
        return guards;
    const void *made = buffer ? (const void *)buffer : step->factors;
    const Numbers *idle_if = *slot_of(guarding, &guarding->idle_if, made);
    for (int n = 0; idle_if && n < idle_if->count; n++) {
        const Step *definition = *slot_of(guarding, &guarding->positions, idle_if->items[n]);
        if (!definition || definition < step) PUSH(guarding->ctx, guards, idle_if->items[n]);
    }
    return guards;
}

static void guard(Guarding *guarding, Step *step) {
    Context *ctx = guarding->ctx;
    step->guards = inherited_guards(guarding, step);
    Numbers idle_if = with_factors(ctx, step->guards, step->alpha);
    if (step->kind == STEP_SOLVE) {
        step->guards = idle_if;
        note_reader(guarding, step->factors, idle_if);
    }
    Reads reads = step_reads(ctx, step);
    for (int r = 0; r < reads.count; r++) {
        const Block *read = reads.items[r];
        if (!read->buffer || read->buffer == step->target.buffer) continue;
        Numbers scalars = with_factors(ctx, idle_if, read->coefficient);
        for (const Bracket *bracket = read->bracket; bracket; bracket = bracket->inner)
            scalars = with_factors(ctx, scalars, bracket->coefficient);
        note_reader(guarding, read->buffer, scalars);
    }
}

void add_guards(Scheduler *scheduler) {
    Guarding guarding = {.ctx = scheduler->ctx};
    Steps steps = scheduler->schedule.steps;
    for (int s = 0; s < steps.count; s++)
        if (steps.items[s].number)
            *slot_of(&guarding, &guarding.positions, steps.items[s].number) = &steps.items[s];
    for (int s = steps.count - 1; s >= 0; s--) guard(&guarding, &steps.items[s]);
}
