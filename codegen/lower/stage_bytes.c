/* The workspace of stages. They take turns, so they need the most that one does. Where that depends
 * on a loop's index, the code goes through the loop to find it. */
#include "codegen/lower/staging.h"

static Affine amount_named(Context *ctx, const char *name) {
    return int_within(ctx, name, (Span){cuts_of(ctx, affine_constant(0))});
}

static Affine run_bytes(StagePlace at, const Kernel *run) {
    Context *ctx = at.emitter.ctx;
    const Variants *variants = &at.procedure->runs[run->run_number];
    int64_t most = 0;
    for (int v = 0; v < variants->count; v++) {
        Affine bytes = body_bytes(ctx, &variants->items[v].body);
        if (!affine_is_constant(bytes))
            return amount_named(
                ctx, string_format(ctx, "%s(%s)", spell_function(ctx, run, "bytes"),
                                   spell_arguments(ctx, size_parameters_of(ctx, run), NULL)));
        most = bytes.constant > most ? bytes.constant : most;
    }
    return affine_constant(most);
}

static Affine vars_bytes(StagePlace at, const Sequence *sequence) {
    Affine bytes = {0};
    at.emitter.facts = sequence->facts;
    for (int v = 0; v < sequence->vars.count; v++)
        if (!is_on_stack(at, sequence->vars.items[v]))
            bytes =
                affine_add(at.emitter.ctx, bytes, var_bytes(&at.emitter, sequence->vars.items[v]));
    return bytes;
}

/* The bytes of a sequence where `opening` starts the block that enters it, and else 0. */
static Affine bytes_inside(StagePlace at, const char *opening, const Sequence *sequence) {
    Context *ctx = at.emitter.ctx;
    Text inner = {.ctx = ctx};
    StagePlace inside = at;
    inside.emitter.body = &inner;
    Affine bytes = sequence_bytes(inside, sequence);
    if (affine_is_constant(bytes)) return bytes;
    const char *most = new_name(at, "most");
    EMIT(&at.emitter, "i64 %s = 0;\n%s%s%s = max(%s, %s);\n}\n", most, opening, text_string(&inner),
         most, most, spell_int(ctx, bytes));
    return amount_named(ctx, most);
}

static Affine loop_bytes(StagePlace at, const Stage *loop) {
    Context *ctx = at.emitter.ctx;
    LoopRange range = loop->range;
    const char *first =
        string_format(ctx, "if (%s) {\ni64 %s = %s;\n",
                      spell_condition(ctx, condition_less(ctx, range.from, range.to)),
                      spell_user_name(ctx, range.index->name), spell_int(ctx, range.from));
    Text every = {.ctx = ctx};
    Emitter opener = at.emitter;
    opener.body = &every;
    range.is_reversed = false;
    open_turns(&opener, range);
    Affine before = bytes_inside(at, first, &loop->before);
    bool is_shared = may_share(at, loop);
    StagePlace inside = at;
    inside.is_shared |= is_shared;
    Affine turn = bytes_inside(
        inside, sequence_depends_on(&loop->body, range.index) ? text_string(&every) : first,
        &loop->body);
    Affine share = is_shared
                       ? affine_add(ctx, turn, sums_bytes(&at.emitter, loop, loop->sums.count))
                       : (Affine){0};
    if (!int_is(share, 0))
        turn = amount_named(
            ctx, string_format(ctx, "max(%s, stack_bytes(%s, whole_cache_lines(%s)))",
                               spell_int(ctx, turn), spell_int(ctx, declare_share_count(at, loop)),
                               spell_int(ctx, share)));
    Affine held = bytes_inside(at, first, &(Sequence){loop->before.facts, loop->before.vars});
    return int_max(&at.emitter, before, affine_add(ctx, held, turn));
}

static Affine branch_bytes(StagePlace at, const Stage *branch) {
    Context *ctx = at.emitter.ctx;
    const char *test = branch->condition ? spell_condition(ctx, branch->condition) : NULL;
    Affine yes =
        bytes_inside(at, test ? string_format(ctx, "if (%s) {\n", test) : "{\n", &branch->body);
    Affine no = bytes_inside(at, test ? string_format(ctx, "if (!%s) {\n", test) : "{\n",
                             &branch->otherwise);
    return int_max(&at.emitter, yes, no);
}

Affine sequence_bytes(StagePlace at, const Sequence *sequence) {
    Context *ctx = at.emitter.ctx;
    const char *most = NULL;
    int64_t known = 0;
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        Affine bytes = stage->kind == STAGE_RUN    ? run_bytes(at, stage->run)
                       : stage->kind == STAGE_LOOP ? loop_bytes(at, stage)
                                                   : branch_bytes(at, stage);
        if (affine_is_constant(bytes)) {
            known = bytes.constant > known ? bytes.constant : known;
            continue;
        }
        if (!most) EMIT(&at.emitter, "i64 %s = 0;\n", most = new_name(at, "most"));
        EMIT(&at.emitter, "%s = max(%s, %s);\n", most, most, spell_int(ctx, bytes));
    }
    Affine stages = affine_constant(known);
    if (most) stages = int_max(&at.emitter, amount_named(ctx, most), stages);
    return affine_add(ctx, vars_bytes(at, sequence), stages);
}
