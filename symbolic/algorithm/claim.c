/* A claim among statements, as one about a straight kernel. What its run reads from memory becomes
 * an operand that may hold anything of its structure, so the new claim is at least as strong. */
#include "symbolic/algorithm/splitter.h"

#include "symbolic/base/text.h"

const Kernel *run_with_all_sizes(Context *ctx, const Kernel *run) {
    if (!run->whole) return run;
    Kernel *copy = NEW(ctx, Kernel);
    *copy = *run;
    copy->bound = run->whole->bound;
    copy->sizes = (Kernel){0}.sizes;
    for (int s = 0; s < run->whole->sizes.count; s++)
        PUSH(ctx, copy->sizes, run->whole->sizes.items[s]);
    for (int l = 0; l < run->loops.count; l++) PUSH(ctx, copy->sizes, run->loops.items[l].index);
    return copy;
}

/* The operands are related in no way, and hold what the caller gave. */
static const char *find_gap(const Run *run) {
    Context *ctx = run->nest->splitter->ctx;
    if (run->nest->is_guessed) return "it may rest on a step or a branch that leads here";
    for (int p = 0; p < run->ports.count; p++) {
        const Port *port = run->ports.items[p];
        if (!port->is_read) continue;
        if (!port->is_pristine)
            return string_format(ctx, "it would need an invariant of %s",
                                 port->operand->window.operand->serial ? "a sum or an earlier value"
                                                                       : port->operand->name);
        for (int q = 0; q < p; q++) {
            Window a = port->operand->window, b = run->ports.items[q]->operand->window;
            if (run->ports.items[q]->is_read && a.operand == b.operand &&
                facts_allow(ctx, run->kernel->facts, windows_meet(ctx, a, b)))
                return string_format(ctx, "%s and %s may overlap", port->operand->name,
                                     run->ports.items[q]->operand->name);
        }
    }
    return NULL;
}

/* The prover takes every size to be at least 0. */
static bool may_be_negative(Context *ctx, const Kernel *run) {
    for (int l = 0; l < run->loops.count; l++)
        if (!facts_at_most(ctx, run->facts, (Affine){0},
                           affine_variable(ctx, run->loops.items[l].index)))
            return true;
    return false;
}

IsolatedClaim algorithm_claim(Context *ctx, const Kernel *kernel, int position) {
    if (!kernel->has_statements) return (IsolatedClaim){kernel, position};
    Splitter *splitter = cut_statements(ctx, kernel, false, NEW(ctx, Sequence))->splitter;
    Run *run = splitter->claim_runs.items[position];
    if (!run) return (IsolatedClaim){.gap = "no sizes lead to this line"};
    if (may_be_negative(ctx, run->kernel))
        return (IsolatedClaim){.gap = "the index of a loop around it may be negative"};
    int own = 0;
    while (run->kernel->claims.items[own].place.at != kernel->claims.items[position].place.at)
        own++;
    need(run, run->kernel->claims.items[own].left);
    need(run, run->kernel->claims.items[own].right);
    finish_run(run);
    return (IsolatedClaim){run_with_all_sizes(ctx, run->kernel), own, find_gap(run)};
}
