/* A kernel's parameters and the names of its functions, as text of the IR. */
#ifndef CODEGEN_LOWER_SIGNATURE_H
#define CODEGEN_LOWER_SIGNATURE_H

#include "symbolic/lang/program.h"

const char *spell_user_name(Context *ctx, const char *name);
const char *spell_operand(Context *ctx, const Operand *operand);
const char *spell_leading_dimension(Context *ctx, const Operand *operand);
const char *spell_stride(Context *ctx, const Operand *stack);
/* NAME_suffix, which no user's name can hide; each run has its own. */
const char *spell_function(Context *ctx, const Kernel *kernel, const char *suffix);

typedef enum {
    PARAMETER_SIZE,
    PARAMETER_SCALAR,
    PARAMETER_OPERAND,
    PARAMETER_LEADING_DIMENSION,
    PARAMETER_STRIDE,
} ParameterKind;

typedef struct {
    ParameterKind kind;
    int position;     /* among the sizes, the scalars or the operands */
    const char *type; /* ends in a space or a star */
    const char *name;
} Parameter;
typedef LIST(Parameter) Parameters;

/* In the order of the generated ABI, without `work`. */
Parameters parameters_of(Context *ctx, const Kernel *kernel);
Parameters size_parameters_of(Context *ctx, const Kernel *kernel);
/* Each with commas between, and followed by `last` unless that is NULL. */
const char *spell_declarations(Context *ctx, Parameters parameters, const char *last);
const char *spell_arguments(Context *ctx, Parameters parameters, const char *last);

#endif
