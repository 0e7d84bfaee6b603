#include "tests/runtime/api/fixture.h"

#include <jansson.h>
#include <string.h>

static void require_error(Context *ctx, const void *result, const symblock_error *error,
                          const char *cause) {
    REQUIRE(ctx, !result && error->status == SYMBLOCK_BAD_INPUT && strstr(error->message, cause),
            "wanted '%s', got %d: %s", cause, error->status, error->message);
}

TEST(a_named_scheme_runs_with_and_without_workspace) {
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    options.scheme = "strassen";
    options.leaf = SYMBLOCK_LEAF_BLAS;
    symblock_error error;
    const symblock_program *program = fixture_program(ctx, FIXTURE_TEXT);
    symblock_kernel *kernel = fixture_own(ctx, compile_gemm(program, 37, &options, &error), &error);
    REQUIRE(ctx, gemm_is_right(kernel, 37, NULL), "allocating");
    char *work = NEW_ARRAY(ctx, char, symblock_workspace(kernel, NULL) + 1);
    REQUIRE(ctx, gemm_is_right(kernel, 37, work + 1), "with a workspace at an odd address");

    char *plan = symblock_explain(kernel, SYMBLOCK_JSON, &error);
    json_t *json = plan ? json_loads(plan, 0, NULL) : NULL;
    bool explained = json_is_object(json) && strstr(plan, "strassen");
    json_decref(json);
    symblock_string_free(plan);
    REQUIRE(ctx, explained, "%s", error.message);
}

TEST(unbound_sizes_floats_and_columns_through_both_entries) {
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    options.type = SYMBLOCK_F32;
    options.layout = SYMBLOCK_COL_MAJOR;
    options.leaf = SYMBLOCK_LEAF_BLAS;
    options.scheme = "classical";
    symblock_error error;
    symblock_kernel *kernel = symblock_compile(fixture_program(ctx, FIXTURE_TEXT), "gemm",
                                               &(symblock_size){"n", 1}, 1, &options, &error);
    fixture_own(ctx, kernel, &error);

    const float a[] = {1, 2, -99, 3, 4, -99}, b[] = {5, 6};
    float c[] = {1, 1};
    const int64_t sizes[] = {2, 2};
    const double scalars[] = {1, 10};
    const void *operands[] = {a, b, c};
    int status = symblock_run(kernel, sizes, scalars, operands, (int64_t[]){3, 2, 2}, NULL);
    REQUIRE(ctx, status == 0 && c[0] == 33 && c[1] == 44, "%d: %g %g", status, c[0], c[1]);

    typedef int Gemm(int64_t m, int64_t k, float alpha, float beta, const float *a, int64_t lda,
                     const float *b, int64_t ldb, float *c, int64_t ldc, void *work);
    status = ((Gemm *)symblock_kernel_function(kernel))(2, 2, -1, 1, a, 3, b, 2, c, 2, NULL);
    REQUIRE(ctx, status == 0 && c[0] == 10 && c[1] == 10, "%d: %g %g", status, c[0], c[1]);

    status = symblock_run(kernel, sizes, scalars, operands, (int64_t[]){1, 2, 2}, NULL);
    REQUIRE(ctx, status == SYMBLOCK_BAD_LEADING_DIMENSION && c[0] == 10, "%d", status);
    status = symblock_run(kernel, sizes, scalars, operands, NULL, NULL);
    REQUIRE(ctx, status == SYMBLOCK_BAD_LEADING_DIMENSION, "%d", status);
    status = symblock_run(kernel, NULL, scalars, operands, (int64_t[]){3, 2, 2}, NULL);
    REQUIRE(ctx, status == SYMBLOCK_BAD_INPUT, "%d", status);

    const symblock_parameter *k = symblock_kernel_parameter(kernel, 1);
    const symblock_parameter *last = symblock_kernel_parameter(kernel, 6);
    REQUIRE(ctx, strcmp(k->name, "k") == 0 && k->kind == SYMBLOCK_SIZE, "%s", k->name);
    REQUIRE(ctx, last->kind == SYMBLOCK_INOUT && last->rows == -1 && last->cols == 1, "%s",
            last->name);
    REQUIRE(ctx, !symblock_kernel_parameter(kernel, 7), "there are seven");
}

TEST(programs_come_from_text_or_files) {
    symblock_error error;
    symblock_program *program =
        symblock_parse_file(test_source_path(ctx, "examples/gemm.sb"), &error);
    bool listed = program && strcmp(symblock_kernel_name(program, 1), "gemm") == 0 &&
                  !symblock_kernel_name(program, 2);
    symblock_program_free(program);
    REQUIRE(ctx, listed, "%s", error.message);
    require_error(ctx, symblock_parse_file("no/such.sb", &error), &error, "no/such.sb");
    require_error(ctx, symblock_parse("kernel k\nout y[2]\ny = z\n", &error), &error, ":3:5:");
    require_error(ctx, symblock_parse(NULL, &error), &error, "NULL");
    REQUIRE(ctx, !symblock_parse("?", NULL), "the error is optional");
}

TEST(bad_requests_name_their_cause) {
    const symblock_program *program = fixture_program(ctx, FIXTURE_TEXT);
    symblock_error error;
    const symblock_size sizes[] = {{"n", 1}, {"n", 1}, {"z", 1}, {NULL, 1}};
    require_error(ctx, symblock_compile(NULL, "gemm", NULL, 0, NULL, &error), &error, "NULL");
    require_error(ctx, symblock_compile(program, NULL, NULL, 0, NULL, &error), &error, "twice");
    require_error(ctx, symblock_compile(program, "thrice", NULL, 0, NULL, &error), &error,
                  "thrice");
    require_error(ctx, symblock_compile(program, "gemm", sizes, 2, NULL, &error), &error,
                  "given twice");
    require_error(ctx, symblock_compile(program, "gemm", sizes + 2, 1, NULL, &error), &error,
                  "'z'");
    require_error(ctx, symblock_compile(program, "gemm", sizes + 3, 1, NULL, &error), &error,
                  "no name");
    require_error(ctx, compile_twice(program, 100001, &error), &error, "100000");
    require_error(ctx, compile_twice(program, -1, &error), &error, "-1");

    symblock_options options = {0};
    require_error(ctx, compile_gemm(program, 2, &options, &error), &error, "SYMBLOCK_OPTIONS_INIT");
    options = (symblock_options)SYMBLOCK_OPTIONS_INIT;
    options.leaf = 9;
    require_error(ctx, compile_gemm(program, 2, &options, &error), &error, "options.leaf");
    options.leaf = SYMBLOCK_LEAF_AUTO;
    options.scheme = "nonesuch";
    require_error(ctx, compile_gemm(program, 2, &options, &error), &error, "nonesuch");
}

TEST(options_of_a_later_version_work_while_their_new_fields_are_unset) {
    const symblock_program *program = fixture_program(ctx, FIXTURE_TEXT);
    struct {
        symblock_options known;
        int64_t added;
    } later = {SYMBLOCK_OPTIONS_INIT, 0};
    later.known.struct_size = sizeof later;
    symblock_error error;
    symblock_kernel *kernel =
        fixture_own(ctx, compile_gemm(program, 2, &later.known, &error), &error);
    REQUIRE(ctx, gemm_is_right(kernel, 2, NULL), "with defaults");
    later.added = 1;
    require_error(ctx, compile_gemm(program, 2, &later.known, &error), &error, "lacks");
}

static double bracket_with(Context *ctx, const symblock_program *program,
                           symblock_options options) {
    symblock_error error;
    symblock_kernel *kernel =
        fixture_own(ctx, symblock_compile(program, NULL, NULL, 0, &options, &error), &error);
    double one = 1, large = 1e17, y = 0;
    symblock_run(kernel, NULL, NULL, (const void *[]){&one, &large, &y}, NULL, NULL);
    return y;
}

TEST(the_rewrite_option_is_part_of_the_key_and_older_callers_lack_it) {
    symblock_error error;
    symblock_program *program = symblock_parse("in a[1], b[1]\nout y[1]\ny = (a + b) - b", &error);
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    CU_ASSERT_EQUAL(bracket_with(ctx, program, options), 0);
    options.rewrite = SYMBLOCK_REWRITE_ANY;
    CU_ASSERT_EQUAL(bracket_with(ctx, program, options), 1);
    options.rewrite = 3;
    CU_ASSERT_PTR_NULL(symblock_compile(program, NULL, NULL, 0, &options, &error));
    CU_ASSERT_PTR_NOT_NULL(strstr(error.message, "options.rewrite"));
    options.struct_size = offsetof(symblock_options, rewrite);
    CU_ASSERT_EQUAL(bracket_with(ctx, program, options), 0);
    symblock_program_free(program);
}

/* The status of a call whose operands overlap, which is harmless in this kernel. */
static int doubling_in_place(Context *ctx, symblock_program *program, symblock_options options) {
    symblock_error error;
    const symblock_kernel *kernel =
        fixture_own(ctx, symblock_compile(program, NULL, NULL, 0, &options, &error), &error);
    double x = 1;
    return symblock_run(kernel, NULL, NULL, (const void *[]){&x, &x}, NULL, NULL);
}

TEST(the_checks_option_is_part_of_the_key_and_older_callers_have_checks) {
    symblock_error error;
    symblock_program *program = symblock_parse("in x[1]\nout y[1]\ny = 2 * x", &error);
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    CU_ASSERT_EQUAL(doubling_in_place(ctx, program, options), SYMBLOCK_OVERLAP);
    options.checks = SYMBLOCK_CHECKS_OFF;
    CU_ASSERT_EQUAL(doubling_in_place(ctx, program, options), SYMBLOCK_OK);
    options.checks = 2;
    CU_ASSERT_PTR_NULL(symblock_compile(program, NULL, NULL, 0, &options, &error));
    CU_ASSERT_PTR_NOT_NULL(strstr(error.message, "options.checks"));
    options.struct_size = offsetof(symblock_options, rewrite);
    CU_ASSERT_EQUAL(doubling_in_place(ctx, program, options), SYMBLOCK_OVERLAP);
    symblock_program_free(program);
}
