#include "codegen/backend/c_writer.h"

#include <string.h>

static const char *scalar_name(const IrType *type) {
    if (type == &IR_INT) return "int64_t";
    if (type == &IR_I32) return "int";
    if (type == &IR_USIZE) return "size_t";
    if (type == &IR_BYTE) return "uint8_t";
    if (type == &IR_F64) return "double";
    return type == &IR_F32 ? "float" : type->name;
}

void c_include(CWriter *writer, const char *header) {
    if (table_add(writer->ctx, &writer->said, header))
        text_add(&writer->includes, "#include <%s>\n", header);
}

static const char *vector_name(CWriter *writer, const IrType *type) {
    static const char OVERSIZED[] =
        "\n// Vectors wider than a register pass only between this file's own functions.\n"
        "#pragma GCC diagnostic ignored \"-Wpsabi\"\n";
    const char *name = NULL;
    if (type->bytes > ir_vector_bytes(writer->target) &&
        table_add(writer->ctx, &writer->said, OVERSIZED))
        text_add(&writer->macros, OVERSIZED);
    if (c_provide(writer, ir_type_string(writer->ctx, type), NULL, &name))
        text_add(&writer->types, "\ntypedef %s %s __attribute__((vector_size(%d)));\n",
                 scalar_name(type->element), name, (int)type->bytes);
    return name;
}

/* Until it is complete, it goes by its tag. */
static const char *struct_name(CWriter *writer, const IrType *type) {
    const char **known = &writer->symbol_names[type->symbol->index];
    if (*known) return *known;
    const char *name = c_name_symbol(writer, type->symbol);
    *known = string_format(writer->ctx, "struct %s", name);
    Text text = {.ctx = writer->ctx};
    c_write_comment(&text, 0, c_comment(writer, type->symbol));
    text_add(&text, "typedef struct %s {\n", name);
    for (int i = 0; i < type->members.count; i++) {
        const IrSymbol *field = type->members.items[i];
        c_write_comment(&text, 1, field->comment);
        c_write_simple(&text, 1,
                       c_declaration(writer, field->type, false, c_field_name(writer, field)),
                       field->type->name);
    }
    text_add(&writer->types, "\n%s} %s;\n", text_string(&text), name);
    return *known = name;
}

static const char *parameter_types(CWriter *writer, const IrType *function) {
    Text text = {.ctx = writer->ctx};
    for (int i = 0; i < function->members.count; i++)
        text_add(&text, "%s%s", i ? ", " : "", c_type(writer, function->members.items[i]->type));
    return text.length ? text_string(&text) : "void";
}

static const char *pointer_declarator(Context *ctx, const IrType *type, bool is_const,
                                      const char *name) {
    const char *inner = string_format(ctx, "*%s%s%s", is_const ? "const " : "",
                                      type->is_restrict && *name ? "restrict " : "", name);
    bool binds_first =
        type->element->kind == IR_TYPE_ARRAY || type->element->kind == IR_TYPE_FUNCTION;
    return binds_first ? string_format(ctx, "(%s)", inner) : inner;
}

const char *c_declaration(CWriter *writer, const IrType *type, bool is_const, const char *name) {
    Context *ctx = writer->ctx;
    const char *base = NULL;
    switch (type->kind) {
    case IR_TYPE_POINTER:
        return c_declaration(writer, type->element, type->to_const,
                             pointer_declarator(ctx, type, is_const, name));
    case IR_TYPE_ARRAY:
        return c_declaration(writer, type->element, is_const,
                             string_format(ctx, "%s[%lld]", name, (long long)type->count));
    case IR_TYPE_FUNCTION:
        return c_declaration(writer, type->element, false,
                             string_format(ctx, "%s(%s)", name, parameter_types(writer, type)));
    case IR_TYPE_VECTOR: base = vector_name(writer, type); break;
    case IR_TYPE_STRUCT: base = struct_name(writer, type); break;
    default: base = scalar_name(type); break;
    }
    return string_format(ctx, "%s%s%s%s", is_const ? "const " : "", base, *name ? " " : "", name);
}

const char *c_type(CWriter *writer, const IrType *type) {
    return c_declaration(writer, type, false, "");
}

static const char *definition(Context *ctx, const char *name, const Target *target,
                              const char *more) {
    if (target && target->features)
        more = string_format(ctx, "target(\"%s\")%s%s", target->features, more ? ", \\\n    " : "",
                             more ? more : "");
    return string_format(ctx, more ? "#define %s __attribute__((%s))\n" : "#define %s\n", name,
                         more);
}

const char *c_attribute_macro(CWriter *writer, const char *stem, const Target *target,
                              const char *for_gcc, const char *for_clang) {
    const char *name = NULL;
    if (c_provide(writer, stem, target, &name)) {
        for_gcc = definition(writer->ctx, name, target, for_gcc);
        for_clang = definition(writer->ctx, name, target, for_clang);
        text_add(&writer->macros,
                 strcmp(for_gcc, for_clang) == 0 ? "\n%s"
                                                 : "\n#ifdef __clang__\n%s#else\n%s#endif\n",
                 for_clang, for_gcc);
    }
    return string_format(writer->ctx, "%s ", name);
}

const char *c_target_attribute(CWriter *writer) {
    const Target *target = writer->target;
    return target ? c_attribute_macro(writer, "TARGET", target, target->gcc_attribute,
                                      target->clang_attribute)
                  : "";
}
