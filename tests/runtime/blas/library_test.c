#include "tests/runtime/blas/trial.h"

TEST(small_products_of_every_kind_are_right) {
    static const double SCALARS[] = {0, 1, -0.75};
    static const int64_t LONGEST[] = {2, 9, 70};
    Random random = {1};
    for (int i = 0; i < 600; i++) {
        Gemm shape = {
            .type = (RealType)random_between(&random, REAL_F64, REAL_F32),
            .layout = (int)random_between(&random, SYMBLOCK_ROW_MAJOR, SYMBLOCK_COL_MAJOR),
            .alpha = SCALARS[i % 3],
            .beta = SCALARS[i / 3 % 3],
        };
        shape.a.transpose = (int)random_between(&random, SYMBLOCK_NO_TRANS, SYMBLOCK_CONJ_TRANS);
        shape.b.transpose = (int)random_between(&random, SYMBLOCK_NO_TRANS, SYMBLOCK_CONJ_TRANS);
        shape.m = random_between(&random, 0, LONGEST[random_between(&random, 0, 2)]);
        shape.n = random_between(&random, 0, LONGEST[random_between(&random, 0, 2)]);
        shape.k = random_between(&random, 0, LONGEST[random_between(&random, 0, 2)]);
        Trial trial = trial_new(ctx, shape);
        int status = trial_run(&trial, BY_LIBRARY);
        REQUIRE(ctx, status == SYMBLOCK_OK && trial_is_right(&trial), "case %d gave %d", i, status);
    }
}

TEST(large_products_are_right) {
    Gemm shape = large_product();
    shape.layout = SYMBLOCK_ROW_MAJOR;
    shape.b.transpose = SYMBLOCK_TRANS;
    shape.beta = 2;
    for (shape.type = REAL_F64; shape.type <= REAL_F32; shape.type++) {
        Trial trial = trial_new(ctx, shape);
        int status = trial_run(&trial, BY_LIBRARY);
        REQUIRE(ctx, status == SYMBLOCK_OK && trial_is_right(&trial), "status %d", status);
    }
}

TEST(bad_arguments_give_a_status_and_change_nothing) {
    enum { ROW = SYMBLOCK_ROW_MAJOR, NO = SYMBLOCK_NO_TRANS };
    double a[] = {1, 2, 3, 4}, c[] = {5, 6, 7, 8};
    const int got_and_wanted[][2] = {
        {symblock_dgemm(0, NO, NO, 2, 2, 2, 1, a, 2, a, 2, 0, c, 2), SYMBLOCK_BAD_INPUT},
        {symblock_dgemm(ROW, NO, 'T', 2, 2, 2, 1, a, 2, a, 2, 0, c, 2), SYMBLOCK_BAD_INPUT},
        {symblock_dgemm(ROW, NO, NO, 2, 2, -2, 0, a, 2, a, 2, 0, c, 2), SYMBLOCK_BAD_SIZE},
        {symblock_dgemm(ROW, NO, NO, 2, 2, 2, 1, a, 1, a, 2, 0, c, 2),
         SYMBLOCK_BAD_LEADING_DIMENSION},
        {symblock_dgemm(ROW, NO, NO, 2, 2, 2, 1, a, 2, c, 2, 0, c, 2), SYMBLOCK_OVERLAP},
        {symblock_dgemm(ROW, NO, NO, 2, 2, 2, 1, NULL, 2, a, 2, 0, c, 2), SYMBLOCK_NULL_OPERAND},
        {symblock_dgemm(ROW, NO, NO, 2, 2, 2, 0, NULL, 2, NULL, 2, 1, c, 2), SYMBLOCK_OK},
    };
    for (int i = 0; i < COUNT_OF(got_and_wanted); i++)
        REQUIRE(ctx, got_and_wanted[i][0] == got_and_wanted[i][1], "case %d gave %d", i,
                got_and_wanted[i][0]);
    REQUIRE(ctx, c[0] == 5 && c[1] == 6 && c[2] == 7 && c[3] == 8, "c changed");
}
