/* Kernels written by hand stand in for compiled ones, so that they can be wrong on purpose. */
#include "runtime/bench/bench.h"
#include "tests/support/harness.h"
#include "tests/support/test.h"

#include <math.h>

enum { LENGTH = 5 };

static double fault;
static bool met_wild_input;

static int multiply_in_place(const int64_t *sizes, const double *scalars, void *const *operands,
                             const int64_t *leading_dimensions, void *work) {
    (void)sizes, (void)scalars, (void)leading_dimensions, (void)work;
    double *x = operands[0];
    met_wild_input |= isinf(x[0]);
    for (int i = 0; i < LENGTH; i++) x[i] *= 3;
    x[LENGTH - 1] += fault;
    return KERNEL_OK;
}

static size_t no_workspace(const int64_t *sizes) {
    (void)sizes;
    return 0;
}

static Comparison compare_with_fault(Context *ctx, double added) {
    const Kernel *kernel =
        harness_kernel(ctx, "kernel k\nsize n\ninout x[n]\nx = 3 * x\n", NULL, "n=5");
    Arena arena = {ctx};
    Inputs inputs = inputs_random(&arena, kernel);
    fault = added;
    return bench_compare(&arena, kernel, &inputs, &(HostKernel){multiply_in_place, no_workspace},
                         2);
}

TEST(one_wrong_entry_is_found) {
    CU_ASSERT(compare_with_fault(ctx, 0).agrees);
    CU_ASSERT(!compare_with_fault(ctx, 1e-7).agrees);
    CU_ASSERT(!compare_with_fault(ctx, NAN).agrees);
}

TEST(repeated_calls_stop_before_an_inout_operand_overflows) {
    met_wild_input = false;
    CU_ASSERT_EQUAL(compare_with_fault(ctx, 0).duel.rounds, 2);
    CU_ASSERT(!met_wild_input);
}

TEST(a_core_is_narrow_only_beside_a_wider_cpu) {
    CU_ASSERT(blas_core_is_narrow("Haswell", target_of(TARGET_AVX512)));
    CU_ASSERT(blas_core_is_narrow("Prescott", target_of(TARGET_AVX2)));
    CU_ASSERT(!blas_core_is_narrow("ZEN", target_of(TARGET_AVX2)));
    CU_ASSERT(!blas_core_is_narrow("Cooperlake", target_of(TARGET_AVX512)));
    CU_ASSERT(!blas_core_is_narrow("Nehalem", target_of(TARGET_GENERIC)));
}
