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
    const char **symbol_names, **local_names;
    Table provided; /* the name given to each type, macro and helper written so far */
    const Target *target;
    Table said; /* what stands only once: headers, externs and the comments of definitions */
    Text includes, macros, enumerators, types, prototypes, data, helpers, functions;
} CWriter;

/* c_names.c */
/* Refuses a name that no C program could declare or link. */
void c_check_export(Context *ctx, const IrSymbol *function);
void c_name_symbols(CWriter *writer, IrSymbols symbols);
void c_name_locals(CWriter *writer, const IrSymbol *function);
const char *c_name(const CWriter *writer, const IrSymbol *symbol);
const char *c_field_name(CWriter *writer, const IrSymbol *field);
/* An unused name at file level. */
const char *c_name_symbol(CWriter *writer, const IrSymbol *symbol);
/* Its comment; NULL if that stands above another target's version already. */
const char *c_comment(CWriter *writer, const IrSymbol *symbol);
/* Sets *name to the name for that stem and target. True the first time: the caller defines it. */
bool c_provide(CWriter *writer, const char *stem, const Target *target, const char **name);

/* c_layout.c. All end their lines; depth is the indentation. */
void c_write_line(Text *text, int depth, const char *line);
void c_write_comment(Text *text, int depth, const char *comment);
/* Each line of the text, one level in. */
const char *c_indented(Context *ctx, const char *lines);
/* A short one takes a single line. The body is indented already, and the comment may be NULL. */
void c_write_function(Text *text, const char *comment, const char *head, const char *body);
/* A statement or a field, without its semicolon. A declaration that `joins` shares the last line,
 * if that has room and declares the same type. */
void c_write_simple(Text *text, int depth, const char *line, bool joins);
/* Whether a line is short enough to stay whole. */
bool c_fits(int depth, const char *line);

/* c_type.c */
void c_include(CWriter *writer, const char *header);
/* Such as "const double *x"; the name may be empty. */
const char *c_declaration(CWriter *writer, const IrType *type, bool is_const, const char *name);
const char *c_type(CWriter *writer, const IrType *type);
/* A macro and a space. It stands for the features of a target and an attribute; all may be NULL. */
const char *c_attribute_macro(CWriter *writer, const char *stem, const Target *target,
                              const char *for_gcc, const char *for_clang);
/* "" or such a macro, to put before a function compiled for writer->target. */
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
const char *c_body(CWriter *writer, const IrSymbol *function);

#endif
