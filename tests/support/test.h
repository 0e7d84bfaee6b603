/* Tests register themselves: each file is a CUnit suite and a CTest test, and each folder is one
 * program, run as `test_FOLDER [FILE [TEST]]`. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include "symbolic/base/context.h"

#include <CUnit/CUnit.h>

typedef void TestBody(Context *ctx);

/* The body gets a fresh `ctx`; a failure that reaches the runner fails the test with its message.
 */
#define TEST(name)                                                                                 \
    static void name(Context *ctx);                                                                \
    __attribute__((constructor)) static void register_##name(void) {                               \
        test_register(__FILE__, #name, name);                                                      \
    }                                                                                              \
    static void name(__attribute__((unused)) Context *ctx)

/* An assertion that says what it saw, and ends the test if it fails. */
#define REQUIRE(ctx, condition, ...)                                                               \
    do {                                                                                           \
        if (!(condition)) test_fail(ctx, __FILE__, __LINE__, #condition, __VA_ARGS__);             \
        CU_PASS(#condition);                                                                       \
    } while (0)

void test_register(const char *file, const char *name, TestBody *body);
_Noreturn void test_fail(Context *ctx, const char *file, int line, const char *condition,
                         const char *format, ...) PRINTF_LIKE(5, 6);
/* Reports that the running test lacks something it needs; the test should then return. */
void test_skip(const char *reason);

/* A path below the checkout's root. */
const char *test_source_path(Context *ctx, const char *relative);
/* A path below the build folder, such as "bin/symblock". */
const char *test_build_path(Context *ctx, const char *relative);
/* A new empty folder, removed with the context. */
const char *test_scratch_folder(Context *ctx);
/* Runs a shell command; returns its exit status, and in *output its two streams together. */
int test_shell(Context *ctx, const char **output, const char *format, ...) PRINTF_LIKE(3, 4);

/* Seeded random numbers, the same on every machine. */
typedef struct {
    uint64_t state;
} Random;
/* From low to high, both included. */
int64_t random_between(Random *random, int64_t low, int64_t high);
/* In [-1, 1). */
double random_real(Random *random);

#endif
