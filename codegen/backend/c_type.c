#include "codegen/backend/c_writer.h"

#include "codegen/backend/features.h"

static const char *scalar_name(const IrType *type) {
    if (type == &IR_INT) return "int64_t";
    if (type == &IR_I32) return "int";
    if (type == &IR_USIZE) return "size_t";
    if (type == &IR_BYTE) return "uint8_t";
    if (type == &IR_F64) return "double";
    return type == &IR_F32 ? "float" : type->name;
}

static const char *vector_name(CWriter *writer, const IrType *type) {
    const char *name = NULL;
    writer->has_oversized_vectors |= type->bytes > ir_vector_bytes(writer->target);
    if (c_provide(writer, ir_type_string(writer->ctx, type), NULL, &name))
        text_add(&writer->types, "\ntypedef %s %s __attribute__((vector_size(%d)));\n",
                 scalar_name(type->element), name, (int)type->bytes);
    return name;
}

static void define_struct(CWriter *writer, const IrType *type, const char *name) {
    Text text = {.ctx = writer->ctx};
    c_write_comment(&text, 0, type->symbol->comment);
    text_add(&text, "struct %s {\n", name);
    for (int i = 0; i < type->members.count; i++) {
        const IrSymbol *field = type->members.items[i];
        c_write_comment(&text, 1, field->comment);
        text_add(&text, "    %s;\n",
                 c_declaration(writer, field->type, false, c_field_name(writer, type, field)));
    }
    text_add(&writer->types, "\n%s};\n", text_string(&text));
}

/* A tag of its own lets a local share a struct's name. */
static const char *struct_name(CWriter *writer, const IrType *type) {
    const IrSymbol *symbol = type->symbol;
    const char **name = &writer->symbol_names[symbol->index];
    if (!*name) {
        *name = c_new_tag(writer, symbol);
        define_struct(writer, type, *name);
    }
    return string_format(writer->ctx, "struct %s", *name);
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

static void define_target(CWriter *writer, const char *name) {
    const Target *target = writer->target;
    const char *start = string_format(writer->ctx, "#define %s __attribute__((target(\"%s\")", name,
                                      target_features(target));
    if (target->kind == TARGET_AVX512)
        text_add(&writer->macros,
                 "\n// Clang may split 512-bit vectors unless it is told their width.\n"
                 "#ifdef __clang__\n%s, \\\n        min_vector_width(512)))\n#else\n%s))\n#endif\n",
                 start, start);
    else if (target->kind == TARGET_GENERIC)
        text_add(&writer->macros,
                 "\n// GCC would put off each sum to its last use, and run out of registers.\n"
                 "#ifdef __clang__\n#define %s\n#else\n"
                 "#define %s __attribute__((optimize(\"no-tree-ter\")))\n#endif\n",
                 name, name);
    else
        text_add(&writer->macros, "\n%s))\n", start);
}

const char *c_target_attribute(CWriter *writer) {
    if (!writer->target) return "";
    const char *name = NULL;
    if (c_provide(writer, "TARGET", writer->target, &name)) define_target(writer, name);
    return string_format(writer->ctx, "%s ", name);
}
