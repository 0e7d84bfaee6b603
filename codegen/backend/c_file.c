/* The C back end's top level: definitions, and the file that they make. */
#include "codegen/backend/c_writer.h"

/* GCC leaves the upper halves of registers in use across a call whose effects it knows, and code
 * without a target then crawls. `noipa` hides those effects. */
static const char *specifiers(CWriter *writer, const IrSymbol *function) {
    const char *target = c_target_attribute(writer), *attribute = "";
    if (function->is_export) return target;
    if (ir_always_inlined(function))
        return string_format(
            writer->ctx, "%sstatic inline %s", target,
            c_attribute_macro(writer, "ALWAYS_INLINE", NULL, "always_inline", "always_inline"));
    if (!writer->target) target = c_attribute_macro(writer, "ANY_TARGET", NULL, "noipa", NULL);
    if (function->is_noinline) attribute = "__attribute__((noinline)) ";
    if (function->is_destructor) attribute = "__attribute__((destructor)) ";
    return string_format(writer->ctx, "%s%sstatic ", target, attribute);
}

static const char *function_head(CWriter *writer, const IrSymbol *function) {
    Text declarator = {.ctx = writer->ctx};
    int count = function->type->members.count;
    text_add(&declarator, "%s(%s", c_name(writer, function), count ? "" : "void");
    for (int i = 0; i < count; i++) {
        const IrSymbol *parameter = function->locals.items[i];
        text_add(
            &declarator, "%s%s", i ? ", " : "",
            c_declaration(writer, parameter->type, parameter->is_const, c_name(writer, parameter)));
    }
    text_add(&declarator, ")");
    const char *head =
        c_declaration(writer, function->type->element, false, text_string(&declarator));
    return string_format(writer->ctx, "%s%s", specifiers(writer, function), head);
}

static void write_function(CWriter *writer, const IrSymbol *function) {
    c_name_locals(writer, function);
    const char *head = function_head(writer, function);
    if (function->is_used_ahead || function->is_export)
        c_write_line(&writer->prototypes, 0, string_format(writer->ctx, "%s;", head));
    c_write_function(&writer->functions, c_comment(writer, function), head,
                     c_body(writer, function));
}

/* Libraries' headers are not included, since their many names could clash with a user's. */
static void write_extern(CWriter *writer, const IrSymbol *function) {
    const char *name = c_name(writer, function);
    if (!table_add(writer->ctx, &writer->said, name)) return;
    c_write_line(
        &writer->prototypes, 0,
        string_format(writer->ctx, "%s;", c_declaration(writer, function->type, false, name)));
}

static void write_object(CWriter *writer, const IrSymbol *symbol) {
    Context *ctx = writer->ctx;
    const char *name = c_name(writer, symbol);
    const char *value =
        symbol->value ? string_format(ctx, " = %s", c_initializer(writer, symbol->value)) : "";
    if (c_is_enumerator(symbol)) {
        c_write_comment(&writer->enumerators, 1, c_comment(writer, symbol));
        text_add(&writer->enumerators, "    %s%s,\n", name, value);
        return;
    }
    c_write_comment(&writer->data, 0, c_comment(writer, symbol));
    c_write_line(&writer->data, 0,
                 string_format(ctx, "static %s%s;",
                               c_declaration(writer, symbol->type, symbol->is_const, name), value));
}

static const char *assemble(const CWriter *w, const char *banner) {
    Text file = {.ctx = w->ctx};
    c_write_comment(&file, 0, banner);
    text_add(&file, "%s%s%s", file.length ? "\n" : "", text_string(&w->includes),
             text_string(&w->macros));
    if (w->enumerators.length) text_add(&file, "\nenum {\n%s};\n", w->enumerators.bytes);
    text_add(&file, "%s\n%s%s%s%s%s", text_string(&w->types), text_string(&w->prototypes),
             w->data.length ? "\n" : "", text_string(&w->data), text_string(&w->helpers),
             text_string(&w->functions));
    return text_string(&file);
}

const char *ir_to_c(IrModule *module, const char *banner) {
    Context *ctx = ir_context(module);
    CWriter w = {ctx, .symbol_names = NEW_ARRAY(ctx, const char *, ir_symbol_count(module))};
    w.includes = w.macros = w.enumerators = w.types = (Text){.ctx = ctx};
    w.prototypes = w.data = w.helpers = w.functions = (Text){.ctx = ctx};
    text_add(&w.includes, "#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n");
    IrSymbols symbols = ir_reachable(module);
    c_name_symbols(&w, symbols);
    for (int i = 0; i < symbols.count; i++) {
        const IrSymbol *symbol = symbols.items[i];
        w.target = symbol->target;
        if (symbol->is_extern) write_extern(&w, symbol);
        if (symbol->is_defined) write_function(&w, symbol);
        if (symbol->kind != IR_SYMBOL_FUNCTION) write_object(&w, symbol);
    }
    return assemble(&w, banner);
}
