#include "codegen/emit/function.h"

Function function_start(const Emitter *caller) {
    Text empty = {.ctx = caller->ctx};
    Function function = {*caller, empty, empty};
    function.inside.body = NEW(caller->ctx, Text);
    *function.inside.body = empty;
    return function;
}

void function_parameter(Function *function, const char *declaration, const char *argument) {
    const char *comma = function->parameters.length > 0 ? ", " : "";
    text_add(&function->parameters, "%s%s", comma, declaration);
    text_add(&function->arguments, "%s%s", comma, argument);
}

Affine function_int(Function *function, const char *name, Affine value) {
    Context *ctx = function->inside.ctx;
    if (affine_is_constant(value)) return value;
    function_parameter(function, string_format(ctx, "i64 %s", name), spell_int(ctx, value));
    return int_alias(ctx, name, value);
}

Coefficient function_real(Function *function, const char *name, Coefficient value) {
    Context *ctx = function->inside.ctx;
    if (!real_may_vanish(value)) return value;
    function_parameter(function, string_format(ctx, "real %s", name), spell_real(ctx, value));
    return real_named(ctx, name);
}

static Affine field_of(Function *function, const char *name, const char *field, Affine value) {
    return function_int(function, string_format(function->inside.ctx, "%s_%s", name, field), value);
}

Block function_block(Function *function, const char *name, Block value, bool written) {
    Context *ctx = function->inside.ctx;
    Affine row = block_first(&value, AXIS_ROW), col = block_first(&value, AXIS_COL);
    function_parameter(function, string_format(ctx, "%sreal *%s", written ? "" : "const ", name),
                       block_address(ctx, &value, row, col));
    value = block_rebased(ctx, value, name, row, col);
    value.buffer->row_step = field_of(function, name, "row_step", value.buffer->row_step);
    value.buffer->col_step = field_of(function, name, "col_step", value.buffer->col_step);
    if (block_has_first(&value, AXIS_DIAGONAL))
        block_set_first(ctx, &value, AXIS_DIAGONAL,
                        field_of(function, name, "diagonal0", block_first(&value, AXIS_DIAGONAL)));
    if (block_has_end(&value, AXIS_DIAGONAL))
        block_set_end(ctx, &value, AXIS_DIAGONAL,
                      field_of(function, name, "diagonal1", block_end(&value, AXIS_DIAGONAL)));
    value.coefficient =
        function_real(function, string_format(ctx, "%s_scale", name), value.coefficient);
    return value;
}

const char *function_define(const Function *function, const char *type, const char *stem) {
    const Emitter *e = &function->inside;
    return ir_function(e->module, stem,
                       string_format(e->ctx, "%s%s @(%s) {\n%s}\n",
                                     function->apart ? "noinline " : "", type,
                                     text_string(&function->parameters), text_string(e->body)));
}

const char *function_call(const Function *function, const char *type, const char *stem) {
    return string_format(function->inside.ctx, "%s(%s)", function_define(function, type, stem),
                         text_string(&function->arguments));
}

Affine blas_threads(const Emitter *e) {
    ir_include(e->module, "blas.h");
    return int_unknown(e->ctx, "openblas_get_num_threads()");
}

Affine thread_count(const Emitter *e) {
    return e->options->threads > 0 ? affine_constant(e->options->threads) : blas_threads(e);
}

Affine declare_int(const Emitter *e, const char *name, Affine value) {
    if (affine_is_constant(value)) return value;
    EMIT(e, "i64 %s = %s;\n", name, spell_int(e->ctx, value));
    return int_alias(e->ctx, name, value);
}

Affine open_loop(const Emitter *e, const char *name, Affine first, Affine end, int64_t step) {
    Context *ctx = e->ctx;
    Affine length = affine_subtract(ctx, end, first), last = affine_offset(ctx, end, -1);
    if (affine_is_constant(length) && length.constant > 0) {
        last = affine_offset(ctx, first, (length.constant - 1) / step * step);
        if (length.constant <= step) {
            EMIT(e, "{\n");
            return first;
        }
    }
    EMIT(e, "for (i64 %s = %s; %s < %s; %s += %lld) {\n", name, spell_int(ctx, first), name,
         spell_int(ctx, end), name, (long long)step);
    return int_between(ctx, name, first, last);
}

void open_branch(const Emitter *e, Test test) {
    if (!test_always(test)) EMIT(e, "if (%s) ", spell_test(test));
    EMIT(e, "{\n");
}

void close_loop(const Emitter *e) {
    EMIT(e, "}\n");
}
