/* What one .sb file may hold. Past these, reading it is a FAILURE_LIMIT. */
#ifndef SYMBOLIC_LANG_BOUNDS_H
#define SYMBOLIC_LANG_BOUNDS_H

enum {
    MAX_PROGRAM_BYTES = 4 << 20,
    MAX_TOKENS = 1200000,
    MAX_NAME_LENGTH = 200,
    MAX_NESTING = 200,     /* of brackets and operators in one statement */
    MAX_BODY_NESTING = 16, /* of for, if and sums of matrices, one inside another */
    MAX_EXPR_DEPTH = 4000, /* through lets and assignments; passes may recurse this deep */
    MAX_WORK = 1000000,    /* in the whole file: an operation is 1, and more if it has many sizes */
    MAX_SIZES = 256,       /* of a kernel */
    MAX_REQUIREMENTS = 1024, /* of a kernel: assumptions, and extents that could be negative */
    MAX_BLOCKS = 128 * 128,  /* in one literal */
    MAX_FUNCTION_PARAMETERS = 64,
    MAX_EXPANSION =
        200000, /* names, numbers and operators in all calls of functions, written out */
    MAX_MATRIX_POWER = 1024,
    MAX_NUMBER_BITS = 4096, /* of a literal as a fraction; larger results are left unfolded */
};

/* Of a constant in a loop's range, so that its index cannot overflow. */
enum { MAX_RANGE_BITS = 58 };

#endif
