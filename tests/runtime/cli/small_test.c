/* What is known about the sizes reaches the emitted code. */
#include "tests/support/folder.h"

#include <stdlib.h>

/* Products, bands, blocks, mirrors, and every kind of solve. */
static const char KERNELS[] =
    "kernel product\nsize h\nASSUME\nscalar t\nin A[h, h], B[h, h]\ninout C[h, h]\nC = A' * B + t "
    "* C\n"
    "kernel vector\nsize h\nASSUME\nin A[h, h], x[h]\nout y[h]\ny = A * x\n"
    "kernel blocks\nsize h\nASSUME\nin A[h, h] lower, B[h, h], D[2 * h, 2 * h] band(1, 2)\n"
    "out C[2 * h, 2 * h], G[h, h]\nC = [A, B; B', A] * D\nG = B * B'\n"
    "kernel solves\nsize h\nASSUME\nin S[h, h] spd, L[h, h] lower\nout X[h, h], Y[h, h]\n"
    "X = S \\ L\nY = L \\ S\n"
    "kernel pivots\nsize h\nASSUME\nin A[h, h], b[h]\nout x[h]\nx = A \\ b\n";

static const char WIDE[] = "kernel wide\nsize h\nASSUME\nin A[2 * h, 2 * h], S[2 * h, 2 * h] spd\n"
                           "out X[2 * h, 2 * h]\nX = A * (A \\ (S \\ A))\n";

/* A shared object must then find every function that it calls in libc or libm. */
static const char LINK[] = "cc -O0 -fPIC -shared -Wl,--no-undefined k.c -lm -o k.so && nm -u k.so";

static void require_none(const Folder *folder, const char *symbols) {
    folder_run(folder, 0, "", "%s >used && ! grep -E '%s' used", LINK, symbols);
}

static void write_kernels(const Folder *folder, const char *text, const char *assumption) {
    folder_write(folder, "text", text);
    folder_run(folder, 0, "", "sed 's/ASSUME/%s/' text >k.sb", assumption);
}

TEST(a_small_kernel_needs_no_blas_no_threads_and_no_heap) {
    Folder folder = folder_new(ctx);
    write_kernels(&folder, KERNELS, "assume h <= 64");
    folder_run(&folder, 0, "", "symblock emit k.sb -o k.c");
    require_none(&folder, "pthread|sched|alloc|free");
    write_kernels(&folder, KERNELS, "");
    folder_run(&folder, 0, "", "symblock emit k.sb --size h=64 --threads 4 -o k.c");
    require_none(&folder, "pthread|sched|alloc|free");
}

TEST(only_temporaries_past_the_stack_allowance_bring_an_allocator) {
    Folder folder = folder_new(ctx);
    write_kernels(&folder, WIDE, "assume h <= 20");
    folder_run(&folder, 0, "", "symblock emit k.sb --target generic -o k.c");
    require_none(&folder, "pthread|sched|alloc|free");
    write_kernels(&folder, WIDE, "assume h <= 64");
    folder_run(&folder, 0, "aligned_alloc", "symblock emit k.sb --target generic -o k.c && %s",
               LINK);
    require_none(&folder, "pthread|sched");
}

TEST(a_larger_kernel_still_calls_blas) {
    Folder folder = folder_new(ctx);
    folder_write(&folder, "k.sb", "size h\nin A[900, h], B[h, 900]\nout C[900, 900]\nC = A * B\n");
    folder_run(&folder, 0, "cblas_dgemm", "symblock emit k.sb --size h=40 -o k.c && cat k.c");
    write_kernels(&folder, KERNELS, "assume h <= 65");
    folder_run(&folder, 0, "cblas_dgemm", "symblock emit k.sb --kernel product -o k.c && cat k.c");
}

TEST(a_bounded_filter_step_is_short) {
    Folder folder = folder_new(ctx);
    const char *lines =
        folder_run(&folder, 0, "",
                   "sed 's/^size n = a + s + b/&\\nassume n <= 30/' examples/kalman.sb >k.sb && "
                   "symblock emit k.sb --kernel propagate -o k.c && wc -l <k.c");
    long count = strtol(lines, NULL, 10);
    REQUIRE(ctx, count > 0 && count < 3500, "%ld lines", count);
}
