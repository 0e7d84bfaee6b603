#include "runtime/bench/bench.h"

#include "runtime/clock.h"
#include "symblock.h"

#include <math.h>
#include <strings.h>

/* Far above the rounding of deep fast schemes, and far below a wrong term. */
static const double TOLERANCES[] = {[REAL_F64] = 1e-9, [REAL_F32] = 5e-3};
/* The product of two numbers within this factor of 1 is a normal float. */
static const double TAME = 1e18;

typedef struct {
    const Kernel *kernel;
    const Inputs *inputs;
    Array *arrays; /* its own outputs, and the shared inputs */

    const Baseline *baseline;

    const HostKernel *code;
    void **addresses;
    const int64_t *leading_dimensions;
    void *work;
    int status;
} Player;

static bool is_inout(const Player *player, int operand) {
    return player->kernel->operands.items[operand]->access == ACCESS_INOUT &&
           !array_is_empty(player->arrays[operand]);
}

static void reset(void *data) {
    const Player *player = data;
    for (int i = 0; i < player->kernel->operands.count; i++)
        if (is_inout(player, i))
            step_run(
                &(BlasStep){STEP_COPY, player->arrays[i], player->inputs->operands[i], .alpha = 1});
}

static bool is_tame(void *data) {
    const Player *player = data;
    for (int operand = 0; operand < player->kernel->operands.count; operand++) {
        if (!is_inout(player, operand)) continue;
        Array array = player->arrays[operand];
        if (!array.by_rows) array = array_transpose(array);
        for (int i = 0; i < array.rows; i++)
            for (int j = 0; j < array.cols; j++) {
                double magnitude = fabs(array_get(array, i, j));
                if (magnitude != 0 && !(magnitude < TAME && magnitude > 1 / TAME)) return false;
            }
    }
    return true;
}

static bool call_baseline(void *data, int64_t times) {
    const Player *player = data;
    while (times--)
        if (!baseline_run(player->baseline)) return false;
    return true;
}

static bool call_code(void *data, int64_t times) {
    Player *player = data;
    int status = KERNEL_OK;
    while (times-- && status == KERNEL_OK)
        status = player->code->call(NULL, player->inputs->scalars, player->addresses,
                                    player->leading_dimensions, player->work);
    player->status = status;
    return status == KERNEL_OK;
}

static Player player_new(Arena *arena, const Kernel *kernel, const Inputs *inputs) {
    int count = kernel->operands.count;
    Player player = {kernel, inputs, NEW_ARRAY(arena->ctx, Array, count),
                     .addresses = NEW_ARRAY(arena->ctx, void *, count),
                     .leading_dimensions =
                         host_leading_dimensions(arena->ctx, kernel, arena->layout)};
    for (int i = 0; i < count; i++) {
        const Operand *operand = kernel->operands.items[i];
        player.arrays[i] = operand->access == ACCESS_IN
                               ? inputs->operands[i]
                               : array_new_stack(arena, operand->count.constant,
                                                 operand->rows.constant, operand->cols.constant);
        player.addresses[i] = player.arrays[i].at;
    }
    reset(&player);
    return player;
}

static double output_error(Context *ctx, const Operand *operand, Array found, Array dense,
                           double cancelled) {
    const Structure *structure = &operand->structure;
    double difference = 0, largest = cancelled;
    for (int i = 0; i < found.rows; i++)
        for (int j = 0; j < found.cols; j++) {
            if (!structure_holds(structure, i, j)) continue;
            bool mirror = structure_is_mirrored(structure) && i < j;
            double expected = array_get(dense, mirror ? j : i, mirror ? i : j);
            if (!isfinite(expected))
                fail(ctx, FAILURE_INPUT,
                     "%s is not finite on random operands, so the results cannot be compared",
                     operand->name);
            double gap = fabs(array_get(found, i, j) - expected);
            if (isnan(gap)) return INFINITY;
            if (gap > difference) difference = gap;
            if (fabs(expected) > largest) largest = fabs(expected);
        }
    return difference == 0 ? 0 : difference / largest;
}

static double largest_error(Context *ctx, const Player *code, const Player *dense) {
    double error = 0;
    for (int i = 0; i < code->kernel->operands.count; i++) {
        const Operand *operand = code->kernel->operands.items[i];
        int64_t count = operand_is_written(code->kernel, operand) ? operand->count.constant : 0;
        for (int64_t k = 0; k < count; k++)
            error = fmax(error, output_error(ctx, operand, array_member(code->arrays[i], count, k),
                                             array_member(dense->arrays[i], count, k),
                                             dense->baseline->cancelled));
    }
    return error;
}

Comparison bench_compare(Arena *arena, const Kernel *kernel, const Inputs *inputs,
                         const HostKernel *code, int rounds) {
    Context *ctx = arena->ctx;
    Comparison result = {.workspace = (int64_t)code->workspace(NULL)};
    Player ours = player_new(arena, kernel, inputs), dense = player_new(arena, kernel, inputs);
    ours.code = code;
    ours.work = arena_bytes(arena, result.workspace);
    dense.baseline = &result.baseline;

    double start = clock_seconds();
    result.baseline = baseline_record(arena, kernel, inputs, dense.arrays);
    double recorded = clock_seconds();
    if (!call_code(&ours, 1))
        fail(ctx, FAILURE_INPUT, "on random operands, %s returned %d: %s", kernel->name,
             ours.status, symblock_status_string(ours.status));
    /* Assembly may have taken most of the baseline's first run, so it is given the lesser time. */
    double first = clock_seconds() - recorded;
    double first_seconds[2] = {first, fmin(first, recorded - start)};

    result.error = largest_error(ctx, &ours, &dense);
    result.agrees = result.error <= TOLERANCES[arena->type];
    Duellist sides[2] = {{&ours, reset, call_code, is_tame},
                         {&dense, reset, call_baseline, is_tame}};
    result.duel = duel_run(ctx, sides, rounds, first_seconds);
    return result;
}

bool blas_core_is_narrow(const char *core, const Target *cpu) {
    static const struct {
        const char *core;
        TargetKind kind;
    } WIDE[] = {
        {"SkylakeX", TARGET_AVX512},
        {"Cooperlake", TARGET_AVX512},
        {"SapphireRapids", TARGET_AVX512},
        {"Haswell", TARGET_AVX2},
        {"Zen", TARGET_AVX2},
    };
    TargetKind kind = TARGET_GENERIC;
    for (int i = 0; i < COUNT_OF(WIDE); i++)
        if (strcasecmp(core, WIDE[i].core) == 0) kind = WIDE[i].kind;
    return target_of(kind)->vector_bytes < cpu->vector_bytes;
}
