/* One small program for the tests of the library, and a check of its results. */
#ifndef TESTS_RUNTIME_API_FIXTURE_H
#define TESTS_RUNTIME_API_FIXTURE_H

#include "symblock.h"
#include "tests/support/build.h"
#include "tests/support/test.h"

/* Its kernels are `gemm`, C = alpha A B + beta C, and `twice`, y[n] = 2 x[n] for n <= 100000. */
extern const char FIXTURE_TEXT[];

/* These are freed with the context. */
symblock_program *fixture_program(Context *ctx, const char *text);
symblock_kernel *fixture_own(Context *ctx, symblock_kernel *kernel, const symblock_error *error);

/* These four work without a context, so any thread or process may call them. */
symblock_kernel *compile_twice(const symblock_program *program, int64_t n, symblock_error *error);
bool twice_is_right(const symblock_kernel *kernel, int64_t n);
symblock_kernel *compile_gemm(const symblock_program *program, int64_t n,
                              const symblock_options *options, symblock_error *error);
/* For square, row-major doubles. */
bool gemm_is_right(const symblock_kernel *kernel, int64_t n, void *work);

#endif
