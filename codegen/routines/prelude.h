// What the kernel IR predefines, as C, so that compilers and linters can check the routines. It
// describes one target and one real type. docs/kernel-ir.md has the meanings.
#pragma once

#include <float.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Generated code is what calls the routines, and no vector here is ever passed.
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wpsabi"

typedef int64_t i64;
typedef int32_t i32;
typedef uint8_t byte;
typedef size_t usize;
typedef double f64;
typedef float f32;

typedef f64 real;
enum { REAL_BYTES = 8, LANES = 8 };
typedef real vec __attribute__((vector_size(LANES * REAL_BYTES)));
#define REAL_MAX DBL_MAX
#define REAL_MIN DBL_MIN
#define REAL_EPSILON DBL_EPSILON

#define noinline __attribute__((noinline))
/// Runs too seldom to be worth much of the JIT's time.
#define bookkeeping noinline
#define destructor __attribute__((destructor))
/// The value of a constant that a generator has defined. `typical` stands in for it here.
#define GENERATED(typical) (typical)
/// After an extern function: the linker's name for it, by the type of `real`.
#define LINKED_AS(for_f64, for_f32)

// These have bodies, for the routines that the compiler runs and for analysers.
static inline i64 min_i64(i64 a, i64 b) {
    return a < b ? a : b;
}

static inline i64 max_i64(i64 a, i64 b) {
    return a > b ? a : b;
}

static inline real min_real(real a, real b) {
    return a < b ? a : b;
}

static inline real max_real(real a, real b) {
    return a > b ? a : b;
}

static inline real sqrt_real(real x) {
    return __builtin_sqrt(x);
}

i64 abs_i64(i64 x);
real abs_real(real x), fma_real(real a, real b, real c), pow_real(real x, real y);
vec min_vec(vec a, vec b), max_vec(vec a, vec b), abs_vec(vec x);
vec fma_vec(vec a, vec b, vec c), sqrt_vec(vec x);

#define FOR_ANY(name, x) _Generic((x), vec: name##_vec, real: name##_real, default: name##_i64)
#define FOR_REALS(name, x) _Generic((x), vec: name##_vec, default: name##_real)
#define min(a, b) FOR_ANY(min, (a) + (b))(a, b)
#define max(a, b) FOR_ANY(max, (a) + (b))(a, b)
#define abs(x) FOR_ANY(abs, x)(x)
#define fma(a, b, c) FOR_REALS(fma, c)(a, b, c)
#define sqrt(x) FOR_REALS(sqrt, x)(x)
#define pow(x, y) pow_real(x, y)

vec splat(real x);
vec load(const real *from);
vec load_first(const real *from, i64 count);
vec load_between(const real *from, i64 first, i64 end);
void store(real *to, vec v);
void store_first(real *to, vec v, i64 count);
void store_between(real *to, vec v, i64 first, i64 end);
vec if_at_most(vec a, vec b, vec yes, vec no);
vec shuffle(vec a, vec b, ...);
real lane(vec v, i64 number), sum_lanes(vec v), max_lanes(vec v);
void prefetch(const void *at), prefetch_l2(const void *at), pause(void), barrier(void);

#define atomic_add(at, n) __atomic_fetch_add(at, n, __ATOMIC_SEQ_CST)
#define atomic_load(at) __atomic_load_n(at, __ATOMIC_SEQ_CST)
#define atomic_exchange(at, x) __atomic_exchange_n(at, x, __ATOMIC_SEQ_CST)
