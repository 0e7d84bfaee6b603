#include "codegen/lower/header.h"

#include "codegen/ir/ir.h"
#include "codegen/lower/signature.h"
#include "symbolic/algorithm/algorithm.h"
#include "symbolic/base/table.h"

#include <ctype.h>
#include <string.h>

enum { LINE_WIDTH = 100 };

static const char WORKSPACE[] =
    " * NAME_workspace gives the bytes that `work` must have, at any alignment. With `work` NULL "
    "the\n * kernel allocates. An empty operand may be NULL.\n";
static const char CHECKED_RESULTS[] =
    " * A kernel returns 0, or with no output touched: -1 for a bad size, -2 for a broken "
    "assumption,\n * -3 for a bad leading dimension, -4 if an output overlaps another operand, -5 "
    "without memory,\n * -6 for a NULL operand.";
static const char UNCHECKED_RESULTS[] =
    " * The arguments are NOT CHECKED. A bad size or leading dimension, a broken assumption, a "
    "NULL\n * operand or an output that overlaps another operand has undefined behaviour. A kernel "
    "returns 0,\n * or -5 without memory.";
static const char SOLVE_RESULTS[] =
    " With inout operands unchanged, it returns 1 for a singular matrix and\n * 2 for one that is "
    "not positive definite.";

static const char *include_guard(Context *ctx, const Kernels *kernels, const char *file_name) {
    Text guard = {.ctx = ctx};
    text_add(&guard, "SYMBLOCK_%s_", kernels->count > 0 ? kernels->items[0]->name : "");
    for (const char *at = file_name; *at; at++)
        text_add(&guard, "%c", isascii(*at) && isalnum(*at) ? toupper(*at) : '_');
    return text_string(&guard);
}

static const char *structure_word(Context *ctx, Structure structure) {
    static const char *const WORDS[] = {[STRUCTURE_GENERAL] = "",
                                        [STRUCTURE_UPPER] = " upper",
                                        [STRUCTURE_LOWER] = " lower",
                                        [STRUCTURE_DIAGONAL] = " diagonal",
                                        [STRUCTURE_SYMMETRIC] = " symmetric",
                                        [STRUCTURE_SPD] = " spd"};
    if (structure.kind != STRUCTURE_BAND) return WORDS[structure.kind];
    return string_format(ctx, " band(%s, %s)", affine_string(ctx, structure.below),
                         affine_string(ctx, structure.above));
}

static void describe_kernel(Text *text, const Kernel *kernel) {
    static const char *const ACCESS[] = {
        [ACCESS_IN] = "in", [ACCESS_OUT] = "out", [ACCESS_INOUT] = "inout"};
    Context *ctx = text->ctx;
    text_add(text, "\n/* %s", kernel->name);
    for (int b = 0; b < kernel->bound.count; b++)
        text_add(text, "%s %s = %lld", b == 0 ? " with" : ",", kernel->bound.items[b].name,
                 (long long)kernel->bound.items[b].value);
    for (int o = 0; o < kernel->operands.count; o++) {
        const Operand *operand = kernel->operands.items[o];
        text_add(text, "\n *   %-5s %s", ACCESS[operand->access], operand->name);
        if (operand->is_number) continue;
        if (operand->is_stack) text_add(text, "[%s]", affine_string(ctx, operand->count));
        text_add(text, "[%s", affine_string(ctx, operand->rows));
        if (!operand->is_column) text_add(text, ", %s", affine_string(ctx, operand->cols));
        text_add(text, "]%s", structure_word(ctx, operand->structure));
    }
    if (kernel_stack_count(kernel) > 0)
        text_add(
            text,
            "\n * The members of a stack start its stride apart, in entries; an input's may be 0.");
    if (kernel_has_loop(kernel))
        text_add(text, "\n * A loop stops at a solve that fails, so after 1 or 2 all outputs may "
                       "be partly written.");
    text_add(text, " */\n");
}

/* A name that C or an earlier parameter has taken stands in a comment. */
static const char *declaration(Context *ctx, const char *type, const char *name, Table *taken) {
    bool is_free = table_add(ctx, taken, name) && ir_is_free_in_c(name);
    if (is_free) return string_format(ctx, "%s%s", type, name);
    return string_format(ctx, "%s%s/* %s */", type, strchr(type, '*') ? " " : "", name);
}

static const char *c_parameter(Context *ctx, const Kernel *kernel, Parameter parameter,
                               RealType type, Table *taken) {
    const char *real = type == REAL_F64 ? "double" : "float";
    if (parameter.kind == PARAMETER_SIZE)
        return declaration(ctx, "int64_t ", kernel->sizes.items[parameter.position]->name, taken);
    if (parameter.kind == PARAMETER_SCALAR)
        return declaration(ctx, string_format(ctx, "%s ", real),
                           kernel->scalars.items[parameter.position]->name, taken);
    const Operand *operand = kernel->operands.items[parameter.position];
    if (parameter.kind == PARAMETER_STRIDE)
        return declaration(ctx, "int64_t ", string_format(ctx, "stride%s", operand->name), taken);
    if (parameter.kind == PARAMETER_LEADING_DIMENSION)
        return declaration(ctx, "int64_t ", string_format(ctx, "ld%s", operand->name), taken);
    return declaration(
        ctx, string_format(ctx, "%s%s *", operand->access == ACCESS_IN ? "const " : "", real),
        operand->name, taken);
}

static void declare(Text *text, const char *head, const Kernel *kernel, Parameters parameters,
                    RealType type, bool has_work) {
    Context *ctx = text->ctx;
    Table taken = {0};
    int count = parameters.count + has_work, indent = (int)strlen(head) + 1;
    size_t line = text->length;
    text_add(text, "%s(%s", head, count == 0 ? "void" : "");
    for (int p = 0; p < count; p++) {
        const char *next = p < parameters.count
                               ? c_parameter(ctx, kernel, parameters.items[p], type, &taken)
                               : declaration(ctx, "void *", "work", &taken);
        if (p > 0 && text->length - line + strlen(next) + strlen(", );") > LINE_WIDTH) {
            line = text->length + strlen(",\n");
            text_add(text, ",\n%*s%s", indent, "", next);
        } else {
            text_add(text, "%s%s", p > 0 ? ", " : "", next);
        }
    }
    text_add(text, ");\n");
}

const char *compile_header(Context *ctx, const Kernels *kernels, const CodegenOptions *options,
                           const char *file_name) {
    const char *guard = include_guard(ctx, kernels, file_name);
    Text text = {.ctx = ctx};
    text_add(&text, "/* Generated by symblock. Matrices are %s-major.\n *\n%s *\n%s%s */\n",
             options->layout == LAYOUT_ROW ? "row" : "column", WORKSPACE,
             options->unchecked ? UNCHECKED_RESULTS : CHECKED_RESULTS, SOLVE_RESULTS);
    text_add(&text,
             "#ifndef %s\n#define %s\n\n#include <stddef.h>\n#include <stdint.h>\n\n"
             "#ifdef __cplusplus\nextern \"C\" {\n#endif\n",
             guard, guard);
    for (int k = 0; k < kernels->count; k++) {
        const Kernel *kernel = kernels->items[k];
        describe_kernel(&text, kernel);
        declare(&text, string_format(ctx, "int %s", kernel->name), kernel,
                parameters_of(ctx, kernel), options->type, true);
        declare(&text, string_format(ctx, "size_t %s_workspace", kernel->name), kernel,
                size_parameters_of(ctx, kernel), options->type, false);
    }
    text_add(&text, "\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n");
    return text_string(&text);
}
