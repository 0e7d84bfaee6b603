/* Multiplies two distributed matrices with ScaLAPACK, and checks the result. Nothing here names
 * symblock, which takes the local products when it is preloaded:
 *
 *   cc -O2 pdgemm.c -lscalapack-openmpi -lm -o pdgemm
 *   mpirun -np 2 -x OPENBLAS_NUM_THREADS=1 -x LD_PRELOAD=libsymblock_blas.so ./pdgemm 4096 1024 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* ScaLAPACK installs no header. */
void Cblacs_pinfo(int *rank, int *ranks);
void Cblacs_get(int context, int what, int *value);
void Cblacs_gridinit(int *context, const char *order, int rows, int cols);
void Cblacs_gridinfo(int context, int *rows, int *cols, int *row, int *col);
void Cblacs_barrier(int context, const char *scope);
void Cblacs_exit(int keep_mpi);
double Cdwalltime00(void);
void Cdgsum2d(int context, const char *scope, const char *topology, int m, int n, double *a,
              int lda, int to_row, int to_col);
int numroc_(const int *n, const int *block, const int *process, const int *first, const int *count);
void pdgemm_(const char *transpose_a, const char *transpose_b, const int *m, const int *n,
             const int *k, const double *alpha, const double *a, const int *ia, const int *ja,
             const int *a_layout, const double *b, const int *ib, const int *jb,
             const int *b_layout, const double *beta, double *c, const int *ic, const int *jc,
             const int *c_layout);

enum { REPEATS = 3 };

static int n, block, context, grid_rows, grid_cols, my_row, my_col, local_rows, local_cols;

/* pdgemm multiplies panels as wide as this function says, whatever the matrices' blocks.
 * ScaLAPACK's own says 32, at which no fast scheme gains. */
int pilaenv_(const int *grid, const char *precision) {
    (void)grid, (void)precision;
    return block;
}

static double *allocate(size_t count) {
    double *array = calloc(count + 1, sizeof(double));
    if (!array) abort();
    return array;
}

static double *random_entries(size_t count, uint64_t seed) {
    double *entries = allocate(count);
    for (size_t i = 0; i < count; i++) {
        seed = seed * 6364136223846793005U + 1;
        entries[i] = (double)(seed >> 11) * 0x1p-52 - 1;
    }
    return entries;
}

static int global_index(int local, int process, int processes) {
    return (local / block * processes + process) * block + local % block;
}

/* A distributed matrix times a vector that every rank holds, without BLAS. */
static double *times_vector(const double *matrix, const double *x) {
    double *y = allocate(n);
    for (int j = 0; j < local_cols; j++)
        for (int i = 0; i < local_rows; i++)
            y[global_index(i, my_row, grid_rows)] +=
                matrix[(size_t)j * local_rows + i] * x[global_index(j, my_col, grid_cols)];
    Cdgsum2d(context, "All", " ", n, 1, y, n, -1, -1);
    return y;
}

/* Compares C x with A (B x). */
static double relative_error(const double *a, const double *b, const double *c) {
    double *x = random_entries(n, 0), *bx = times_vector(b, x);
    double *expected = times_vector(a, bx), *got = times_vector(c, x), error = 0, norm = 0;
    for (int i = 0; i < n; i++) {
        error = hypot(error, got[i] - expected[i]);
        norm = hypot(norm, expected[i]);
    }
    free(x), free(bx), free(expected), free(got);
    return error / norm;
}

static double seconds_to_multiply(const double *a, const double *b, double *c) {
    const int layout[] = {1, context, n, n, block, block, 0, 0, local_rows ? local_rows : 1};
    const int first = 1;
    const double one = 1, zero = 0;
    Cblacs_barrier(context, "All");
    double start = Cdwalltime00();
    pdgemm_("N", "N", &n, &n, &n, &one, a, &first, &first, layout, b, &first, &first, layout, &zero,
            c, &first, &first, layout);
    Cblacs_barrier(context, "All");
    return Cdwalltime00() - start;
}

/* As square a grid as the ranks allow. Returns this process's rank. */
static int form_grid(void) {
    int rank = 0, ranks = 0;
    Cblacs_pinfo(&rank, &ranks);
    for (grid_rows = (int)sqrt(ranks); ranks % grid_rows != 0;) grid_rows--;
    Cblacs_get(-1, 0, &context);
    Cblacs_gridinit(&context, "Row", grid_rows, ranks / grid_rows);
    Cblacs_gridinfo(context, &grid_rows, &grid_cols, &my_row, &my_col);
    local_rows = numroc_(&n, &block, &my_row, &(int){0}, &grid_rows);
    local_cols = numroc_(&n, &block, &my_col, &(int){0}, &grid_cols);
    return rank;
}

int main(int argc, char **argv) {
    n = argc == 3 ? (int)strtol(argv[1], NULL, 10) : 0;
    block = argc == 3 ? (int)strtol(argv[2], NULL, 10) : 0;
    if (n < 1 || block < 1) {
        fputs("usage: pdgemm SIZE BLOCK\n", stderr);
        return 2;
    }
    int rank = form_grid();
    size_t count = (size_t)local_rows * local_cols;
    double *a = random_entries(count, 2 * rank + 1), *b = random_entries(count, 2 * rank + 2);
    double *c = allocate(count), seconds = INFINITY;
    for (int i = 0; i < REPEATS; i++) seconds = fmin(seconds, seconds_to_multiply(a, b, c));
    double error = relative_error(a, b, c);
    if (rank == 0)
        printf("n = %d, block %d, grid %d x %d: %.3f s, %.1f GFLOP/s, error %.1e\n", n, block,
               grid_rows, grid_cols, seconds, 2e-9 * n * n * n / seconds, error);
    free(a), free(b), free(c);
    Cblacs_exit(0);
    return !(error < 1e-12);
}
