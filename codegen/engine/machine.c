#include "codegen/engine/machine.h"

#include <unistd.h>

/* Fitted on a server core with two 512-bit FMA units. Only the ratios matter. */
static const Machine REFERENCE = {
    .prices = {[EXPENSE_FLOPS] = 0.0186,
               [EXPENSE_TILES] = 110,
               [EXPENSE_SUMS] = 0.012,
               [EXPENSE_PANELS] = 0.085,
               [EXPENSE_OPERANDS] = 0.072,
               [EXPENSE_LEAVES] = 0.015,
               [EXPENSE_EXPOSED] = 0.07},
    .blas_flop = 0.0216,
    .memory_threads = 6,
    .core_cache = 1 << 20,
};

/* With narrower vectors OpenBLAS's kernels are nearly as fast as the tiles. */
static const double NARROW_BLAS_LAG = 1.04;

/* Arithmetic slows with narrower vectors; memory does not. */
static Machine retarget(Machine machine, const Target *target) {
    double slower = (double)machine.target->vector_bytes / target->vector_bytes;
    machine.prices[EXPENSE_FLOPS] *= slower;
    machine.prices[EXPENSE_SUMS] *= slower;
    machine.prices[EXPENSE_TILES] /= slower; /* they hold fewer vectors, and are stored sooner */
    machine.blas_flop *= slower;
    machine.target = target;
    return machine;
}

static int64_t within(int64_t value, int64_t least, int64_t most) {
    return value < least ? least : value > most ? most : value;
}

Machine machine_typical(const Target *target, bool on_host) {
    Machine machine = REFERENCE;
    machine.target = target_of(TARGET_AVX512);
    if (target->kind != TARGET_AVX512) {
        machine.core_cache = 384 << 10;
        machine.blas_flop = NARROW_BLAS_LAG * machine.prices[EXPENSE_FLOPS];
    }
    long core = on_host ? sysconf(_SC_LEVEL2_CACHE_SIZE) : 0;
    if (core > 0) machine.core_cache = within(core, 128 << 10, 2 << 20);
    return retarget(machine, target);
}

bool machine_uses_blas(const CodegenOptions *options, const Target *target) {
    return options->leaf == LEAF_BLAS ||
           (options->leaf == LEAF_AUTO && target->kind == TARGET_GENERIC);
}

Machine machine_for(const CodegenOptions *options, const Target *target) {
    Machine machine = options->machine ? retarget(*options->machine, target)
                                       : machine_typical(target, options->host_only);
    if (machine_uses_blas(options, target)) {
        /* BLAS packs our sums once more, and clears each product before it adds to it. */
        machine.prices[EXPENSE_FLOPS] = machine.blas_flop;
        machine.prices[EXPENSE_TILES] = 0;
        machine.prices[EXPENSE_PANELS] = 3 * machine.prices[EXPENSE_EXPOSED];
    }
    double width = real_bytes(options->type) / (double)real_bytes(REAL_F64);
    machine.prices[EXPENSE_FLOPS] *= width;
    machine.blas_flop *= width;
    return machine;
}

/* The price of a flop includes a tile's loads and counting. */
double machine_cycle(const Machine *machine, RealType type) {
    static const double TILE_EFFICIENCY = 0.69;
    return TILE_EFFICIENCY * 4 * target_lanes(machine->target, type) *
           machine->prices[EXPENSE_FLOPS];
}

bool scheme_has_shape(const Scheme *scheme, SchemeShape shape) {
    return scheme->m == shape.m && scheme->k == shape.k && scheme->n == shape.n;
}

bool machine_has_winner(const Machine *machine, const Scheme *scheme) {
    for (int i = 0; i < machine->winners.count; i++)
        if (scheme_has_shape(scheme, machine->winners.items[i])) return true;
    return false;
}
