/* What the drop-in BLAS adds to a call that it passes on: the same small product through it and
 * straight to OpenBLAS, in alternating rounds. */
#include <cblas.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROUNDS = 201, CALLS = 10000, N = 2 };

typedef void FortranGemm(const char *, const char *, const int *, const int *, const int *,
                         const double *, const double *, const int *, const double *, const int *,
                         const double *, double *, const int *);
FortranGemm dgemm_;

typedef struct {
    __typeof__(cblas_dgemm) *cblas; /* one of the two */
    FortranGemm *fortran;
} Entry;

static double nanoseconds_a_call(Entry entry) {
    const double a[N * N] = {1, 2, 3, 4}, one = 1, zero = 0;
    const int n = N;
    double c[N * N] = {0};
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (int i = 0; i < CALLS; i++)
        if (entry.cblas)
            entry.cblas(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a, n, a, n, 0, c, n);
        else
            entry.fortran("N", "N", &n, &n, &n, &one, a, &n, a, &n, &zero, c, &n);
    clock_gettime(CLOCK_MONOTONIC, &end);
    if (c[0] != 7 || c[3] != 22) abort();
    return (1e9 * (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec)) /
           CALLS;
}

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values) {
    qsort(values, ROUNDS, sizeof *values, compare);
    return values[ROUNDS / 2];
}

static void report(const char *name, Entry ours, Entry theirs) {
    double direct[ROUNDS], added[ROUNDS];
    for (int i = 0; i < ROUNDS; i++) {
        direct[i] = nanoseconds_a_call(theirs);
        added[i] = nanoseconds_a_call(ours) - direct[i];
    }
    printf("%-12s %6.1f ns in OpenBLAS, %+.1f ns through symblock\n", name, median(direct),
           median(added));
}

int main(void) {
    void *openblas = dlopen("libopenblas.so.0", RTLD_NOW);
    Entry cblas = {.cblas =
                       __extension__(__typeof__(cblas_dgemm) *) dlsym(openblas, "cblas_dgemm")};
    Entry fortran = {.fortran = __extension__(FortranGemm *) dlsym(openblas, "dgemm_")};
    if (!cblas.cblas || !fortran.fortran || cblas.cblas == cblas_dgemm) {
        fputs("the drop-in BLAS is not ahead of OpenBLAS\n", stderr);
        return 1;
    }
    printf("%s\n", openblas_get_config());
    report("cblas_dgemm", (Entry){.cblas = cblas_dgemm}, cblas);
    report("dgemm_", (Entry){.fortran = dgemm_}, fortran);
    return 0;
}
