#include "runtime/matrix/matrix.h"
#include "tests/support/folder.h"

#include <math.h>
#include <signal.h>
#include <string.h>

static Matrix save_random(const Folder *folder, const char *name, int rows, int cols) {
    Context *ctx = folder->ctx;
    Random random = {(uint64_t)(rows * 100 + cols)};
    double *entries = NEW_ARRAY(ctx, double, rows *cols);
    for (int i = 0; i < rows * cols; i++) entries[i] = random_real(&random);
    Matrix matrix = {
        rows, cols, 2, {'f', 8}, (char *)entries, cols, 1, matrix_style_for(ctx, name)};
    file_write_atomically(ctx, folder_path(folder, name), matrix_encode(ctx, &matrix));
    return matrix;
}

static double error_of_product(const Matrix *a, const Matrix *b, const Matrix *c) {
    double worst = c->rows == a->rows && c->cols == b->cols ? 0 : INFINITY;
    for (int i = 0; i < a->rows && worst < 1; i++)
        for (int j = 0; j < b->cols; j++) {
            double error = -matrix_entry(c, i, j);
            for (int l = 0; l < a->cols; l++)
                error += matrix_entry(a, i, l) * matrix_entry(b, l, j);
            worst = isnan(error) ? INFINITY : fmax(worst, fabs(error));
        }
    return worst;
}

TEST(files_are_multiplied_under_every_kind_of_option) {
    static const struct {
        const char *options, *output;
        double tolerance;
    } CASES[] = {
        {"--scheme 'strassen*laderman' --leaf blas", "c.npy", 1e-11},
        {"--scheme 'strassen*laderman' --leaf generated", "c.csv", 1e-11},
        {"--layout col --max-workspace 0 --threads 2", "c.npy", 1e-13},
        {"--type f32 --target generic --guard off", "c.txt", 1e-4},
    };
    Folder folder = folder_new(ctx);
    Matrix a = save_random(&folder, "a.npy", 37, 25), b = save_random(&folder, "b.csv", 25, 43);
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        folder_run(
            &folder, 0, "",
            "rm -f c.*; symblock run examples/gemm.sb --kernel matmul A=a.npy B=b.csv C=%s %s",
            CASES[i].output, CASES[i].options);
        Matrix c = matrix_read(ctx, folder_path(&folder, CASES[i].output));
        double error = error_of_product(&a, &b, &c);
        REQUIRE(ctx, error < CASES[i].tolerance, "%s: %g", CASES[i].options, error);
    }
}

TEST(an_inout_table_is_rewritten_in_its_own_style) {
    Folder folder = folder_new(ctx);
    folder_write(&folder, "a.csv", "1,2\n3,4\n");
    folder_write(&folder, "c.csv", "x;y\r\n0,5;1\r\n2;3\r\n");
    const char *printed = folder_run(&folder, 0, "",
                                     "symblock run examples/gemm.sb --kernel gemm "
                                     "A=a.csv B=a.csv C=c.csv alpha=2 beta=-1");
    const char *c = folder_read(&folder, "c.csv");
    REQUIRE(ctx, strcmp(c, "x;y\n13,5;19\n28;41\n") == 0 && !*printed, "%s%s", c, printed);

    folder_write(&folder, "k.sb", "kernel k\nsize n\ninout v[n]\nv = 3 * v\n");
    folder_write(&folder, "row.csv", "x;y\n0,5;1,5\n");
    folder_run(&folder, 0, "x;y\n1,5;4,5\n", "symblock run k.sb v=row.csv && cat row.csv");
}

TEST(sizes_are_solved_for_and_the_rest_are_asked_for) {
    Folder folder = folder_new(ctx);
    folder_write(&folder, "k.sb",
                 "kernel k\nsize a, b, c\nassume c <= a\nin x[a + b], y[a - b]\n"
                 "out z[c + b]\nz = [x[0:c]; x[a:a + b]]\n");
    folder_write(&folder, "four.csv", "1,2,3,4\n");
    folder_write(&folder, "two.csv", "5\n6\n");
    folder_write(&folder, "one.csv", "7\n");
    folder_run(&folder, 0, "1\n2\n4\n", "symblock run k.sb x=four.csv y=two.csv z=- --size c=2");
    folder_run(&folder, 1, "--size c=N\n", "symblock run k.sb x=four.csv y=two.csv z=-");
    folder_run(&folder, 1, "one.csv is 1 x 1", "symblock run k.sb x=four.csv y=one.csv z=-");
    folder_run(&folder, 1, "k.sb:3:", "symblock run k.sb x=four.csv y=two.csv z=- --size c=4");
    folder_run(&folder, 1, "B[k, n] must be 4 x n",
               "symblock run examples/gemm.sb --kernel matmul A=four.csv B=two.csv C=-");
}

TEST(empty_blocks_come_and_go_as_npy) {
    Folder folder = folder_new(ctx);
    Matrix a = save_random(&folder, "a.npy", 2, 0), b = save_random(&folder, "b.npy", 0, 3);
    folder_run(&folder, 0, "",
               "symblock run examples/gemm.sb --kernel matmul A=a.npy B=b.npy C=c.npy");
    Matrix c = matrix_read(ctx, folder_path(&folder, "c.npy"));
    REQUIRE(ctx, error_of_product(&a, &b, &c) == 0, "a sum of no terms");
}

TEST(no_file_changes_when_anything_fails) {
    Folder folder = folder_new(ctx);
    folder_write(&folder, "k.sb",
                 "kernel k\nsize n\nscalar s\nin A[n, n]\ninout x[n]\nout y[n]\n"
                 "x = A \\ x\ny = s * x\n");
    folder_write(&folder, "singular.csv", "1,2\n2,4\n");
    folder_write(&folder, "good.csv", "2,0\n0,4\n");
    folder_write(&folder, "x.csv", "1\n2\n");
    static const char *const CASES[][2] = {
        {"A=singular.csv y=y.csv s=1", "singular;"},
        {"A=good.csv y=absent/y.csv s=1", "absent/y.csv"},
        {"A=good.csv y=./x.csv s=1", "both"},
        {"A=good.csv y=y.mat s=1", "y.mat"},
        {"A=good.csv y=y.csv", "s=NUMBER"},
        {"A=good.csv y=y.csv s=1,5", "not a number"},
        {"A=good.csv s=1", "y=FILE"},
        {"A=good.csv y=y.csv s=1 B=good.csv", "'B'"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        folder_run(&folder, 1, CASES[i][1], "symblock run k.sb x=x.csv %s", CASES[i][0]);
        folder_run(&folder, 0, "x.csv y.* 1 2.", "echo x.* y.* $(cat x.csv).");
    }
    folder_run(&folder, 0, "0.5 0.5 2 2.",
               "symblock run k.sb x=x.csv A=good.csv y=y.csv s=4 && echo $(cat x.csv y.csv).");
}

TEST(the_library_prints_only_when_asked) {
    Folder folder = folder_new(ctx);
    const char *printed = folder_run(&folder, 0, "", "unset SYMBLOCK_VERBOSE; jit");
    REQUIRE(ctx, strcmp(printed, "36 44\n44 57\n") == 0, "%s", printed);
    folder_run(&folder, 0, "symblock: compiled gram m=3,n=2", "SYMBLOCK_VERBOSE=1 jit");
}

/* Not even root can make a folder in /proc. */
TEST(a_read_only_or_missing_home_stops_only_tune) {
    Folder folder = folder_new(ctx);
    const char *read_only = "export XDG_CACHE_HOME=/proc XDG_DATA_HOME=/proc;";
    const char *homeless = "unset HOME XDG_CACHE_HOME XDG_DATA_HOME;";
    folder_run(&folder, 0, "36 44\n", "%s jit", read_only);
    folder_run(&folder, 0, "36 44\n", "%s jit", homeless);
    folder_run(&folder, 1, "/proc/symblock", "%s symblock tune", read_only);
    folder_run(&folder, 1, "XDG_CACHE_HOME", "%s symblock tune", homeless);
}

TEST(a_run_that_is_killed_while_writing_leaves_the_old_file) {
    Folder folder = folder_new(ctx);
    save_random(&folder, "a.csv", 40, 1);
    save_random(&folder, "b.csv", 1, 40);
    folder_write(&folder, "c.csv", "old");
    folder_run(&folder, 128 + SIGXFSZ, "",
               "ulimit -c 0; ulimit -f 8; symblock run examples/gemm.sb --kernel matmul A=a.csv "
               "B=b.csv C=c.csv");
    REQUIRE(ctx, strcmp(folder_read(&folder, "c.csv"), "old") == 0, "c.csv changed");
}

TEST(a_stack_has_its_index_first) {
    Folder folder = folder_new(ctx);
    folder_write(
        &folder, "stack.sb",
        "size N, m, n\nin A[N][m, n], x[N][n]\nout y[N][m], T[N][n, m], total\n"
        "for k in 0:N\n  y[k] = A[k] * x[k]\n  T[k] = A[k]'\n  total += y[k]' * y[k]\nend\n");
    double entries[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
    Matrix a = {2, 3, 3, {'f', 8}, (char *)entries, 3, 1, .count = 2, .member_step = 6};
    file_write_atomically(ctx, folder_path(&folder, "a.npy"), matrix_encode(ctx, &a));
    folder_write(&folder, "x.csv", "1,0,0\n0,0,1\n");
    for (int layout = 0; layout < 2; layout++) {
        folder_run(&folder, 0, "1,4\n9,12\n242\n",
                   "symblock run stack.sb --layout %s A=a.npy x=x.csv y=- T=t.npy total=-",
                   layout ? "col" : "row");
        Matrix t = matrix_read(ctx, folder_path(&folder, "t.npy")), last = matrix_member(&t, 1);
        CU_ASSERT(t.dimensions == 3 && t.count == 2 && t.rows == 3 &&
                  matrix_entry(&last, 2, 0) == 9);
    }
    folder_run(&folder, 1, "only a .npy file can hold",
               "symblock run stack.sb A=a.npy x=x.csv y=- T=t.csv total=-");
    folder_run(&folder, 1, "the array has 3 dimensions, and x[N][n] has 2",
               "symblock run stack.sb A=a.npy x=a.npy y=- T=t.npy total=-");
    folder_write(&folder, "x.csv", "1,0,0\n");
    folder_run(&folder, 1, "x.csv is 1 of 3 x 1, but x[N][n] must be 2 of 3 x 1",
               "symblock run stack.sb A=a.npy x=x.csv y=- T=t.npy total=-");
}
