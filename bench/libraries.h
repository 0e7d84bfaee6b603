// The BLAS libraries to beat. The system's OpenBLAS is linked; the others are used if found.
#ifndef BENCH_LIBRARIES_H
#define BENCH_LIBRARIES_H

#include <string>
#include <vector>

template <class Real>
using Gemm = void(int layout, int transpose_a, int transpose_b, int m, int n, int k, Real alpha,
                  const Real *a, int lda, const Real *b, int ldb, Real beta, Real *c, int ldc);

struct Library {
    std::string name, version, core;
    Gemm<double> *dgemm;
    Gemm<float> *sgemm;
    void (*set_threads)(int);
};

const Library &system_blas();
// A second copy of it, held to its Haswell kernels. Throws if it cannot be.
const Library &haswell_blas();
// BLASFEO's dgemm, which has one thread and here no sgemm; null if the harness was built without.
const Library *blasfeo_blas();
// Those of scipy-openblas32 and MKL that pip installed under this prefix.
std::vector<Library> load_peers(const std::string &prefix);

// Whether OpenBLAS's kernels of this name use narrower vectors than the CPU has.
bool is_narrow(const std::string &core);

// libxsmm's code for C = A B, square and column-major without padding.
using SmallProduct = void(const double *a, const double *b, double *c, ...);
SmallProduct *xsmm_product(int size);
const char *xsmm_version();

#endif
