/* Any CPU: the compilers' own vectors of 16 bytes, and no intrinsics. */
#include "codegen/target/target.h"

const Target GENERIC_TARGET = {
    .kind = TARGET_GENERIC,
    .name = "generic",
    .public_number = 1,
    .vector_bytes = 16,
    .vector_registers = 16,
    /* GCC would put off each sum to its last use, and run out of registers. */
    .gcc_attribute = "optimize(\"no-tree-ter\")",
};
