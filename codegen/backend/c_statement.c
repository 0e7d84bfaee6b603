#include "codegen/backend/c_writer.h"

#include <string.h>

static void write_list(CWriter *writer, Text *text, IrStatements list, int depth);

static const char *declaration(CWriter *writer, const IrStatement *statement) {
    const IrSymbol *variable = statement->variable;
    const char *left =
        c_declaration(writer, variable->type, variable->is_const, c_name(writer, variable));
    if (!statement->value) return left;
    return string_format(writer->ctx, "%s = %s", left, c_initializer(writer, statement->value));
}

static const char *assignment(CWriter *writer, const IrStatement *statement) {
    const IrExpression *operand = statement->operand;
    const char *target = c_expression(writer, statement->target);
    if (!operand)
        return string_format(writer->ctx, "%s = %s", target,
                             c_expression(writer, statement->value));
    const char *spelling = IR_OPERATORS[statement->operation].spelling;
    if (statement->operation <= IR_SUBTRACT && operand->kind == IR_NUMBER &&
        operand->type == &IR_INT && operand->value.integer == 1)
        return string_format(writer->ctx, "%s%s%s", c_primary(writer, statement->target), spelling,
                             spelling);
    return string_format(writer->ctx, "%s %s= %s", target, spelling, c_expression(writer, operand));
}

static const char *evaluation(CWriter *writer, const IrExpression *value) {
    if (value->type == &IR_VOID || value->kind == IR_CALL) return c_expression(writer, value);
    return string_format(writer->ctx, "(void)%s", c_primary(writer, value));
}

/* Without its semicolon; NULL for a statement that holds others. */
static const char *simple_text(CWriter *writer, const IrStatement *statement) {
    switch (statement->kind) {
    case IR_DECLARE: return declaration(writer, statement);
    case IR_ASSIGN: return assignment(writer, statement);
    case IR_EVALUATE: return evaluation(writer, statement->value);
    case IR_BREAK: return "break";
    case IR_CONTINUE: return "continue";
    case IR_RETURN:
        if (!statement->value) return "return";
        return string_format(writer->ctx, "return %s", c_expression(writer, statement->value));
    default: return NULL;
    }
}

static void write_unused(CWriter *writer, Text *text, const IrSymbol *local, int depth) {
    if (!local->is_read)
        c_write_line(text, depth, string_format(writer->ctx, "(void)%s;", c_name(writer, local)));
}

/* The head and a body of one simple statement, if they fit a line; else NULL. */
static const char *one_line(CWriter *writer, const char *head, IrStatements body, int depth) {
    const IrStatement *only = body.count == 1 ? body.items[0] : NULL;
    const char *line = only && !only->comment && !only->variable ? simple_text(writer, only) : NULL;
    if (line) line = string_format(writer->ctx, "%s %s;", head, line);
    return line && c_fits(depth, line) ? line : NULL;
}

/* A head such as "if (x)" with its body. */
static void write_headed(CWriter *writer, Text *text, const char *head, IrStatements body,
                         int depth) {
    const char *line = *head ? one_line(writer, head, body, depth) : NULL;
    c_write_line(text, depth,
                 line ? line : string_format(writer->ctx, "%s%s{", head, *head ? " " : ""));
    if (line) return;
    write_list(writer, text, body, depth + 1);
    c_write_line(text, depth, "}");
}

static void write_if(CWriter *writer, Text *text, const IrStatement *branch, int depth) {
    const char *head = string_format(writer->ctx, "if (%s)", c_expression(writer, branch->value));
    IrStatements body = branch->body, rest = branch->otherwise;
    bool is_open = false; /* once one branch has braces, those after it do too */
    for (bool is_last = false; !is_last;) {
        const char *line = is_open ? NULL : one_line(writer, head, body, depth);
        c_write_line(text, depth,
                     line ? line : string_format(writer->ctx, "%s%s {", is_open ? "} " : "", head));
        if (!line) write_list(writer, text, body, depth + 1);
        is_open = !line;
        is_last = !rest.count;
        branch = rest.count == 1 && rest.items[0]->kind == IR_IF && !rest.items[0]->comment
                     ? rest.items[0]
                     : NULL;
        head = branch
                   ? string_format(writer->ctx, "else if (%s)", c_expression(writer, branch->value))
                   : "else";
        body = branch ? branch->body : rest;
        rest = branch ? branch->otherwise : (IrStatements){0};
    }
    if (is_open) c_write_line(text, depth, "}");
}

static const char *clause(CWriter *writer, IrStatements list) {
    Text text = {.ctx = writer->ctx};
    for (int i = 0; i < list.count; i++)
        text_add(&text, "%s%s", i ? ", " : "", simple_text(writer, list.items[i]));
    return text_string(&text);
}

static void write_loop(CWriter *writer, Text *text, const IrStatement *loop, int depth) {
    Context *ctx = writer->ctx;
    const char *start = clause(writer, loop->start);
    const char *test = loop->value ? c_expression(writer, loop->value) : "";
    const char *step = clause(writer, loop->step);
    /* At -O2 GCC unrolls nothing that grows. The fallback target is spared the time. */
    bool unrolls =
        loop->must_unroll || (loop->is_short && writer->target && writer->target->features);
    if (unrolls && loop->trips > 1) text_add(text, "#pragma GCC unroll %d\n", loop->trips);
    const char *head = *test && !*start && !*step
                           ? string_format(ctx, "while (%s)", test)
                           : string_format(ctx, "for (%s;%s%s;%s%s)", start, *test ? " " : "", test,
                                           *step ? " " : "", step);
    write_headed(writer, text, head, loop->body, depth);
}

static void write_statement(CWriter *writer, Text *text, const IrStatement *statement, int depth) {
    const IrSymbol *variable = statement->variable;
    if (statement->kind == IR_IF)
        write_if(writer, text, statement, depth);
    else if (statement->kind == IR_LOOP)
        write_loop(writer, text, statement, depth);
    else if (statement->kind == IR_BLOCK)
        write_headed(writer, text, "", statement->body, depth);
    else
        c_write_simple(text, depth, simple_text(writer, statement),
                       variable && variable->type->kind != IR_TYPE_POINTER);
    if (variable) write_unused(writer, text, variable, depth);
}

static void write_list(CWriter *writer, Text *text, IrStatements list, int depth) {
    for (int i = 0; i < list.count; i++) {
        if (i && list.items[i]->starts_paragraph) text_add(text, "\n");
        c_write_comment(text, depth, list.items[i]->comment);
        write_statement(writer, text, list.items[i], depth);
    }
}

const char *c_body(CWriter *writer, const IrSymbol *function) {
    Text text = {.ctx = writer->ctx};
    for (int i = 0; i < function->type->members.count; i++)
        write_unused(writer, &text, function->locals.items[i], 1);
    write_list(writer, &text, function->body, 1);
    return text_string(&text);
}
