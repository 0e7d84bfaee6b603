/* The C back end's top level: definitions, and the file that they make. */
#include "codegen/backend/c_writer.h"

typedef struct {
    Text enumerators, externs, data, prototypes, functions;
} CSections;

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

static void write_function(CWriter *writer, CSections *sections, const IrSymbol *function) {
    c_name_locals(writer, function);
    const char *head = function_head(writer, function);
    if (function->is_used_ahead || function->is_export)
        c_write_line(&sections->prototypes, 0, string_format(writer->ctx, "%s;", head));
    c_write_function(&sections->functions, c_comment(writer, function), head,
                     c_body(writer, function));
}

/* Libraries' headers are not included, since their many names could clash with a user's. */
static void write_extern(CWriter *writer, CSections *sections, const IrSymbol *function) {
    const char *name = c_name(writer, function);
    if (!table_add(writer->ctx, &writer->said, name)) return;
    c_write_line(
        &sections->externs, 0,
        string_format(writer->ctx, "%s;", c_declaration(writer, function->type, false, name)));
}

static void write_object(CWriter *writer, CSections *sections, const IrSymbol *symbol) {
    Context *ctx = writer->ctx;
    const char *name = c_name(writer, symbol);
    const char *value =
        symbol->value ? string_format(ctx, " = %s", c_initializer(writer, symbol->value)) : "";
    if (c_is_enumerator(symbol)) {
        c_write_comment(&sections->enumerators, 1, c_comment(writer, symbol));
        text_add(&sections->enumerators, "    %s%s,\n", name, value);
        return;
    }
    c_write_comment(&sections->data, 0, c_comment(writer, symbol));
    c_write_line(&sections->data, 0,
                 string_format(ctx, "static %s%s;",
                               c_declaration(writer, symbol->type, symbol->is_const, name), value));
}

static void add_paragraph(Text *file, const Text *section) {
    if (section->length) text_add(file, "\n%s", text_string(section));
}

static const char *assemble(const CWriter *writer, const CSections *sections, const char *banner) {
    Text file = {.ctx = writer->ctx};
    c_write_comment(&file, 0, banner);
    text_add(&file, "%s%s%s", file.length ? "\n" : "", text_string(&writer->includes),
             text_string(&writer->macros));
    if (sections->enumerators.length)
        text_add(&file, "\nenum {\n%s};\n", text_string(&sections->enumerators));
    text_add(&file, "%s", text_string(&writer->types));
    add_paragraph(&file, &sections->externs);
    add_paragraph(&file, &sections->prototypes);
    add_paragraph(&file, &sections->data);
    text_add(&file, "%s%s", text_string(&writer->helpers), text_string(&sections->functions));
    return text_string(&file);
}

const char *ir_to_c(IrModule *module, const char *banner) {
    Context *ctx = ir_context(module);
    const Text text = {.ctx = ctx};
    CWriter writer = {ctx,
                      .includes = text,
                      .macros = text,
                      .types = text,
                      .helpers = text,
                      .symbol_names = NEW_ARRAY(ctx, const char *, ir_symbol_count(module))};
    CSections sections = {text, text, text, text, text};
    IrSymbols symbols = ir_reachable(module);
    c_include(&writer, "stdbool.h");
    c_include(&writer, "stddef.h");
    c_include(&writer, "stdint.h");
    c_name_symbols(&writer, symbols);
    for (int i = 0; i < symbols.count; i++) {
        const IrSymbol *symbol = symbols.items[i];
        writer.target = symbol->target;
        if (symbol->kind != IR_SYMBOL_FUNCTION)
            write_object(&writer, &sections, symbol);
        else if (symbol->is_extern)
            write_extern(&writer, &sections, symbol);
        else
            write_function(&writer, &sections, symbol);
    }
    return assemble(&writer, &sections, banner);
}
