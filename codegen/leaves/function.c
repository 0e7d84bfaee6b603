#include "codegen/leaves/function.h"

#include "codegen/leaves/window.h"

Function function_start(const Emitter *emitter) {
    Text empty = {.ctx = emitter->ctx};
    return (Function){emitter, emitter->ctx, empty, empty, .body = empty};
}

void function_parameter(Function *function, const char *declaration, const char *argument) {
    const char *comma = function->parameters.length > 0 ? ", " : "";
    text_add(&function->parameters, "%s%s", comma, declaration);
    text_add(&function->arguments, "%s%s", comma, argument);
}

void function_workspace(Function *function) {
    function_parameter(function, "byte *work", function->emitter->work);
    function_parameter(function, "i64 cap", function->emitter->cap.text);
}

IrInt function_int(Function *function, const char *name, IrInt value) {
    if (value.known || !value.text) return value;
    function_parameter(function, string_format(function->ctx, "i64 %s", name), value.text);
    return ir_int_of(function->ctx, name);
}

const char *function_real(Function *function, const char *name, const char *value) {
    if (real_is_zero(value) || real_is_one(value)) return value;
    function_parameter(function, string_format(function->ctx, "real %s", name), value);
    return name;
}

Window function_window(Function *function, const char *name, Window value, bool written) {
    Context *ctx = function->ctx;
    function_parameter(function, string_format(ctx, "%sreal *%s", written ? "" : "const ", name),
                       value.at);
    value.at = name;
    const struct {
        const char *suffix;
        IrInt *field;
    } fields[] = {{"row_step", &value.row_step},
                  {"col_step", &value.col_step},
                  {"diagonal0", &value.diagonal0},
                  {"diagonal1", &value.diagonal1}};
    for (int i = 0; i < COUNT_OF(fields); i++)
        *fields[i].field = function_int(
            function, string_format(ctx, "%s_%s", name, fields[i].suffix), *fields[i].field);
    value.scale = function_real(function, string_format(ctx, "%s_scale", name), value.scale);
    return value;
}

const char *function_define(const Function *function, const char *head, const char *stem) {
    Context *ctx = function->ctx;
    const char *text =
        string_format(ctx, "%s%s @(%s) {\n%s}\n", function->apart ? "noinline " : "", head,
                      text_string(&function->parameters), text_string(&function->body));
    return ir_function(function->emitter->module, stem, text);
}

const char *function_call(const Function *function, const char *head, const char *stem) {
    return string_format(function->ctx, "%s(%s)", function_define(function, head, stem),
                         text_string(&function->arguments));
}

const char *declare_view(const Emitter *emitter, const Window *w) {
    const char *name = ir_fresh_name(emitter->module, "matrix");
    text_add(emitter->body, "View %s = %s;\n", name, window_view(emitter->ctx, w));
    return name;
}

IrInt open_loop(Text *text, const char *name, IrInt first, IrInt end, int64_t step) {
    if (first.known && end.known && first.value < end.value && end.value - first.value <= step) {
        text_add(text, "{\n");
        return first;
    }
    text_add(text, "for (i64 %s = %s; %s < %s; %s += %lld) {\n", name, first.text, name, end.text,
             name, (long long)step);
    return ir_int_of(text->ctx, name);
}

void close_loop(Text *text) {
    text_add(text, "}\n");
}
