#include "libraries.h"

#include <cblas.h>
#include <cstdlib>
#include <dlfcn.h>
#include <fcntl.h>
#include <glob.h>
#include <libxsmm.h>
#include <stdexcept>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

#ifdef HAS_BLASFEO
#include <blasfeo.h>
#endif

namespace {

template <class Function> Function *lookup(void *library, const std::string &name) {
    void *symbol = dlsym(library, name.c_str());
    if (!symbol) throw std::runtime_error("a BLAS library lacks " + name);
    return reinterpret_cast<Function *>(symbol);
}

// Its calls to itself must not reach the system's library, which has the same names.
void *open_privately(const std::string &path) {
    void *library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
    if (!library) throw std::runtime_error(dlerror());
    return library;
}

Library openblas_in(void *library, const std::string &name, const std::string &prefix) {
    return {name,
            lookup<char *()>(library, prefix + "openblas_get_config")(),
            lookup<char *()>(library, prefix + "openblas_get_corename")(),
            lookup<Gemm<double>>(library, prefix + "cblas_dgemm"),
            lookup<Gemm<float>>(library, prefix + "cblas_sgemm"),
            lookup<void(int)>(library, prefix + "openblas_set_num_threads")};
}

// The loader maps a file only once, so a second instance needs a second file.
void *open_again(const char *path) {
    int original = open(path, O_RDONLY | O_CLOEXEC), copy = memfd_create("openblas", MFD_CLOEXEC);
    if (original < 0 || copy < 0) throw std::runtime_error("cannot copy OpenBLAS");
    while (sendfile(copy, original, nullptr, 1 << 30) > 0) continue;
    close(original);
    return open_privately("/proc/self/fd/" + std::to_string(copy));
}

Library load_haswell() {
    Dl_info linked{};
    dladdr(reinterpret_cast<void *>(openblas_get_config), &linked);
    setenv("OPENBLAS_CORETYPE", "Haswell", 1); // every other library has already read it
    Library library = openblas_in(open_again(linked.dli_fname), "haswell", "");
    if (library.core != "Haswell") throw std::runtime_error("OpenBLAS has no Haswell kernels");
    return library;
}

// The first match, or "".
std::string find_file(const std::string &pattern) {
    glob_t found{};
    std::string path = glob(pattern.c_str(), 0, nullptr, &found) == 0 ? found.gl_pathv[0] : "";
    globfree(&found);
    return path;
}

Library load_mkl(const std::string &path, const std::string &prefix) {
    open_privately(prefix + "/lib/libiomp5.so");
    void *library = open_privately(path);
    char version[256] = "";
    lookup<void(char *, int)>(library, "MKL_Get_Version_String")(version, sizeof version - 1);
    return {"mkl",
            version,
            "",
            lookup<Gemm<double>>(library, "cblas_dgemm"),
            lookup<Gemm<float>>(library, "cblas_sgemm"),
            lookup<void(int)>(library, "MKL_Set_Num_Threads")};
}

#ifdef HAS_BLASFEO
void blasfeo_gemm(int layout, int transpose_a, int transpose_b, int m, int n, int k, double alpha,
                  const double *a, int lda, const double *b, int ldb, double beta, double *c,
                  int ldc) {
    if (layout == CblasRowMajor) {
        std::swap(transpose_a, transpose_b);
        std::swap(m, n);
        std::swap(a, b);
        std::swap(lda, ldb);
    }
    char of_a = transpose_a == CblasTrans ? 't' : 'n', of_b = transpose_b == CblasTrans ? 't' : 'n';
    blasfeo_blas_dgemm(&of_a, &of_b, &m, &n, &k, &alpha, const_cast<double *>(a), &lda,
                       const_cast<double *>(b), &ldb, &beta, c, &ldc);
}
#endif

} // namespace

const Library *blasfeo_blas() {
#ifdef HAS_BLASFEO
    if (!blasfeo_is_init()) blasfeo_init(); // or each call allocates its buffers
    static const Library library{"blasfeo", "", "", blasfeo_gemm, nullptr, [](int) {}};
    return &library;
#else
    return nullptr;
#endif
}

const Library &system_blas() {
    static const Library library = openblas_in(RTLD_DEFAULT, "openblas", "");
    return library;
}

const Library &haswell_blas() {
    static const Library library = load_haswell();
    return library;
}

std::vector<Library> load_peers(const std::string &prefix) {
    std::vector<Library> peers;
    std::string path =
        find_file(prefix + "/lib/python*/*-packages/scipy_openblas32/lib/libscipy_openblas*.so");
    if (!path.empty()) peers.push_back(openblas_in(open_privately(path), "scipy", "scipy_"));
    path = find_file(prefix + "/lib/libmkl_rt.so*");
    if (!path.empty()) peers.push_back(load_mkl(path, prefix));
    return peers;
}

bool is_narrow(const std::string &core) {
    if (core == "SkylakeX" || core == "Cooperlake" || core == "SapphireRapids") return false;
    if (core == "Haswell" || core == "Zen") return __builtin_cpu_supports("avx512vl");
    return __builtin_cpu_supports("avx2");
}

SmallProduct *xsmm_product(int size) {
    const double alpha = 1, beta = 0;
    const int flags = LIBXSMM_GEMM_FLAG_NONE, prefetch = LIBXSMM_PREFETCH_NONE;
    SmallProduct *product = libxsmm_dmmdispatch(size, size, size, &size, &size, &size, &alpha,
                                                &beta, &flags, &prefetch);
    if (!product) throw std::runtime_error("libxsmm has no code for this CPU");
    return product;
}

const char *xsmm_version() {
    return LIBXSMM_CONFIG_VERSION;
}
