#include "tests/support/test.h"

#include "symbolic/base/text.h"

#include <CUnit/Basic.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

enum { MAX_TESTS = 1024, EXIT_SKIPPED = 77 };

typedef struct {
    char suite[64];
    const char *name;
    TestBody *body;
    CU_pTest handle;
} Test;

static Test tests[MAX_TESTS];
static int test_count;
static unsigned skipped;

void test_register(const char *file, const char *name, TestBody *body) {
    if (test_count == MAX_TESTS) abort();
    Test *test = &tests[test_count++];
    *test = (Test){.name = name, .body = body};
    const char *stem = strrchr(file, '/') ? strrchr(file, '/') + 1 : file;
    snprintf(test->suite, sizeof test->suite, "%.*s", (int)strcspn(stem, "."), stem);
}

void test_fail(Context *ctx, const char *file, int line, const char *condition, const char *format,
               ...) {
    Text seen = {.ctx = ctx};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&seen, format, arguments);
    va_end(arguments);
    fail(ctx, FAILURE_INTERNAL, "%s:%d: not %s\n%s", file, line, condition, text_string(&seen));
}

void test_skip(const char *reason) {
    printf("skipped: %s ", reason);
    skipped++;
}

const char *test_source_path(Context *ctx, const char *relative) {
    return string_format(ctx, "%s/%s", SOURCE_ROOT, relative);
}

const char *test_build_path(Context *ctx, const char *relative) {
    return string_format(ctx, "%s/%s", BUILD_ROOT, relative);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_tree(void *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *test_scratch_folder(Context *ctx) {
    const char *root = getenv("TMPDIR");
    Text path = {.ctx = ctx};
    text_add(&path, "%s/symblock-test-XXXXXX", root ? root : "/tmp");
    return context_own(ctx, mkdtemp(path.bytes), remove_tree);
}

int test_shell(Context *ctx, const char **output, const char *format, ...) {
    Text command = {.ctx = ctx}, printed = {.ctx = ctx};
    text_add(&command, "exec 2>&1; ");
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&command, format, arguments);
    va_end(arguments);
    FILE *pipe = popen(text_string(&command), "r"); // NOLINT(cert-env33-c): a shell is the point
    if (!pipe) fail(ctx, FAILURE_INTERNAL, "cannot start %s", text_string(&command));
    char block[4096];
    while (!feof(pipe) && !ferror(pipe))
        text_add_bytes(&printed, block, fread(block, 1, sizeof block, pipe));
    int status = pclose(pipe);
    if (output) *output = text_string(&printed);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/* SplitMix64, by Steele, Lea and Flood. */
static uint64_t random_bits(Random *random) {
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

int64_t random_between(Random *random, int64_t low, int64_t high) {
    return low + (int64_t)(random_bits(random) % ((uint64_t)(high - low) + 1));
}

double random_real(Random *random) {
    return (double)(random_bits(random) >> 11) * 0x1p-52 - 1;
}

static void call_body(Context *ctx, void *test) {
    ((Test *)test)->body(ctx);
}

static void run_current(void) {
    Test *test = tests;
    while (test->handle != CU_get_current_test()) test++;
    Context *ctx = context_new();
    if (!ctx) abort();
    if (context_try(ctx, call_body, test) != FAILURE_NONE) {
        printf("\n%s\n", context_message(ctx));
        CU_FAIL("the test ended in a failure");
    }
    context_free(ctx);
}

int main(int argc, char **argv) {
    if (CU_initialize_registry() != CUE_SUCCESS) return EXIT_FAILURE;
    for (Test *test = tests; test < tests + test_count; test++) {
        if (argc > 1 && strcmp(argv[1], test->suite) != 0) continue;
        if (argc > 2 && strcmp(argv[2], test->name) != 0) continue;
        CU_pSuite suite = CU_get_suite(test->suite);
        if (!suite) suite = CU_add_suite(test->suite, NULL, NULL);
        test->handle = CU_add_test(suite, test->name, run_current);
    }
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    unsigned run = CU_get_number_of_tests_run(), failures = CU_get_number_of_failures();
    CU_cleanup_registry();
    if (failures > 0 || run == 0) return EXIT_FAILURE;
    return skipped == run ? EXIT_SKIPPED : EXIT_SUCCESS;
}
