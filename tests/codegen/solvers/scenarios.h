/* Random operations, each checked against its definition. */
#ifndef TESTS_CODEGEN_SOLVERS_SCENARIOS_H
#define TESTS_CODEGEN_SOLVERS_SCENARIOS_H

#include "tests/codegen/solvers/trial.h"

/* One dense window by another, each by rows or by columns. */
void dense_product(Trial *trial);
/* The same with two sizes, or one, in the hundreds. */
void skinny_product(Trial *trial);
void long_product(Trial *trial);
/* Thousands of rows, and of columns or inner indices: enough for three threads. */
void tall_thin_product(Trial *trial);
/* One window by another, with any bands and steps. */
void banded_product(Trial *trial);
/* Factors in dense blocks whose cuts do not line up. */
void block_product(Trial *trial);
/* Blocks with scales, gaps, bands and any steps, which may reach outside the factor. */
void mosaic_product(Trial *trial);
/* A triangle of x x', where x is one or more blocks. */
void gram_product(Trial *trial);

/* A Toeplitz matrix, with any band, times a column. */
void convolution(Trial *trial);
/* Any of the above, but for the long ones. */
void any_product(Trial *trial);

/* A system of any kind, factored and solved. */
void regular_system(Trial *trial);
/* A singular or indefinite matrix, which factoring must refuse. */
void hopeless_system(Trial *trial);

void mirrored_matrix(Trial *trial);
void transposed_matrix(Trial *trial);

#endif
