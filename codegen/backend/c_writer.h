/* What the parts of the C back end share. Functions are written first; the types, helpers and
 * headers that they turn out to need collect in sections that come before them. */
#ifndef CODEGEN_BACKEND_C_WRITER_H
#define CODEGEN_BACKEND_C_WRITER_H

#include "codegen/ir/tree.h"
#include "symbolic/base/table.h"

typedef struct {
    Context *ctx;
    Table linked; /* the names of exports and externs, which cannot change */
    Table taken;  /* every name at file level, and every local's */
    Table tags;   /* of structs */
    const char **symbol_names, **local_names;
    Table provided; /* the name given to each type, macro and helper written so far */
    const Target *target;
    Text macros, types, helpers;
    bool needs_intrinsics, needs_float_limits, has_oversized_vectors;
} CWriter;

/* c_names.c */
/* Refuses a name that no C program could declare or link. */
void c_check_export(Context *ctx, const IrSymbol *function);
void c_name_symbols(CWriter *writer, IrSymbols symbols);
void c_name_locals(CWriter *writer, const IrSymbol *function);
const char *c_name(const CWriter *writer, const IrSymbol *symbol);
const char *c_field_name(CWriter *writer, const IrType *owner, const IrSymbol *field);
const char *c_new_tag(CWriter *writer, const IrSymbol *symbol);
/* An unused name at file level, made from a stem and the name of a target, which may be NULL. */
const char *c_new_name(CWriter *writer, const char *stem, const Target *target);
/* Sets *name to the name for that stem and target. True the first time: the caller defines it. */
bool c_provide(CWriter *writer, const char *stem, const Target *target, const char **name);

/* c_layout.c. Both end their lines; depth is the indentation. */
void c_write_line(Text *text, int depth, const char *line);
void c_write_comment(Text *text, int depth, const char *comment);

/* c_type.c */
/* Such as "const double *x"; the name may be empty. */
const char *c_declaration(CWriter *writer, const IrType *type, bool is_const, const char *name);
const char *c_type(CWriter *writer, const IrType *type);
/* "" or a macro and a space, to put before a function compiled for writer->target. */
const char *c_target_attribute(CWriter *writer);

/* c_expression.c */
const char *c_expression(CWriter *writer, const IrExpression *expression);
/* Safe before a postfix operator. */
const char *c_primary(CWriter *writer, const IrExpression *expression);
/* Also a list without its type. */
const char *c_initializer(CWriter *writer, const IrExpression *value);
/* The arguments from `first` on, with commas between them. */
const char *c_arguments(CWriter *writer, const IrExpression *call, int first);
/* Whether a named constant can be an enumerator. */
bool c_is_enumerator(const IrSymbol *symbol);

/* c_builtin.c: the result is safe before a postfix operator. */
const char *c_builtin(CWriter *writer, const IrExpression *call);

/* c_statement.c */
void c_write_body(CWriter *writer, Text *text, const IrSymbol *function);

#endif
