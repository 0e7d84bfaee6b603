/* The built-in functions in C. Most become a small helper, written once for each type and target
 * from the target's spelling or else from a portable one. */
#include "codegen/backend/c_writer.h"

#include <string.h>

/* In a spelling, $T is the type and $B its bits; $P is the same, but nothing for 128. $R is a lane
 * and $N their number. $S is d or s for that lane, and $F nothing or f. $W is an integer as wide as
 * a lane, and $I a vector of those. $L loads a whole vector. $E(x) is the list of x for each lane
 * @. $K is the mask of the lanes to touch, which comes from "lanes_below" of `n`; $C tests one lane
 * instead, and $A all. So "load_first" and "store_first" spell the two-sided forms too. */
#define UNALIGNED "typedef $T unaligned __attribute__((aligned(sizeof *p)));\n"
static const struct {
    const char *result, *parameters, *for_vectors, *for_scalars;
} HELPERS[IR_BUILTIN_COUNT] = {
    [IR_MIN] = {"$T", "$T a, $T b", "return ($T){$E(a[@] < b[@] ? a[@] : b[@])};",
                "return a < b ? a : b;"},
    [IR_MAX] = {"$T", "$T a, $T b", "return ($T){$E(a[@] > b[@] ? a[@] : b[@])};",
                "return a > b ? a : b;"},
    [IR_ABS] = {"$T", "$T a", "return ($T)(($I)a & ~($I)-($T){0});", "return a > 0 ? a : -a;"},
    [IR_SQRT] = {"$T", "$T a", "return ($T){$E(__builtin_sqrt$F(a[@]))};"},
    [IR_FMA] = {"$T", "$T a, $T b, $T c", "return a * b + c;", "return a * b + c;"},
    [IR_SPLAT] = {"$T", "$R x", "return ($T){$E(x)};"},
    [IR_LOAD] = {"$T", "const $R *p", UNALIGNED "return *(const unaligned *)p;"},
    [IR_LOAD_FIRST] = {"$T", "const $R *p, int64_t end", "return ($T){$E($C ? p[@] : 0)};"},
    [IR_LOAD_BETWEEN] = {"$T", "const $R *p, int64_t first, int64_t end"},
    [IR_STORE] = {"void", "$R *p, $T a", UNALIGNED "*(unaligned *)p = a;"},
    [IR_STORE_FIRST] = {"void", "$R *p, $T a, int64_t end",
                        "for (int i = 0; i < $N; i++)\n    if ($C) p[i] = a[i];"},
    [IR_STORE_BETWEEN] = {"void", "$R *p, $T a, int64_t first, int64_t end"},
    [IR_IF_AT_MOST] = {"$T", "$T a, $T b, $T yes, $T no",
                       "__typeof__(a <= b) m = a <= b;\n"
                       "return ($T)((m & (__typeof__(m))yes) | (~m & (__typeof__(m))no));"},
    [IR_SUM_LANES] = {"$R", "$T a"},
    [IR_MAX_LANES] = {"$R", "$T a"},
    [IR_PAUSE] = {"void", "void",
                  .for_scalars = "#ifdef __x86_64__\n__builtin_ia32_pause();\n#endif"},
    [IR_BARRIER] = {"void", "void", .for_scalars = "__asm__ volatile(\"\" ::: \"memory\");"},
};

/* Those that the compilers have, and what follows the arguments. */
static const char *const CALLS[IR_BUILTIN_COUNT][2] = {
    [IR_SHUFFLE] = {"__builtin_shufflevector", ""},
    [IR_PREFETCH] = {"__builtin_prefetch", ""},
    [IR_PREFETCH_L2] = {"__builtin_prefetch", ", 0, 2"},
    [IR_ATOMIC_ADD] = {"__atomic_fetch_add", ", __ATOMIC_SEQ_CST"},
    [IR_ATOMIC_LOAD] = {"__atomic_load_n", ", __ATOMIC_SEQ_CST"},
    [IR_ATOMIC_EXCHANGE] = {"__atomic_exchange_n", ", __ATOMIC_SEQ_CST"},
};

typedef struct {
    CWriter *writer;
    const IrType *type; /* that it works on */
    bool is_two_sided;
    bool has_target; /* else it serves all */
} CHelper;

static const char *expand(const CHelper *helper, const char *spelling, const char *lane);
static const char *provide(CWriter *writer, IrBuiltin builtin, const IrType *type);

static bool serves(const TargetSpelling *spelling, const Target *target, const IrType *type) {
    if (!type->count) return spelling->types == FOR_SCALARS && type->kind == IR_TYPE_FLOAT;
    if (spelling->types == FOR_WIDEST_VECTORS) return type->bytes == target->vector_bytes;
    return spelling->types == FOR_VECTORS && type->bytes >= 16;
}

/* NULL if the target has none for this type. */
static const char *target_spelling(const CHelper *helper, const char *builtin) {
    CWriter *writer = helper->writer;
    const Target *target = writer->target;
    if (!target || helper->type->bytes > target->vector_bytes) return NULL;
    for (; target; target = target->spelled_like)
        for (const TargetSpelling *s = target->spellings; s && s->builtin; s++) {
            if (strcmp(s->builtin, builtin) != 0 || !serves(s, target, helper->type)) continue;
            if (!s->gcc_body) return s->body;
            if (table_add(writer->ctx, &writer->said, target->header))
                text_add(&writer->includes, "#ifdef __clang__\n#include <%s>\n#endif\n",
                         target->header);
            return string_format(writer->ctx, "#ifdef __clang__\n%s\n#else\n%s\n#endif", s->body,
                                 s->gcc_body);
        }
    return NULL;
}

/* Sets *name. True the first time, when the caller defines it. */
static bool name_helper(const CHelper *helper, const char *stem, const char **name) {
    CWriter *writer = helper->writer;
    const IrType *type = helper->type;
    if (type->count)
        return c_provide(writer, string_format(writer->ctx, "%s%d", stem, (int)type->count),
                         writer->target, name);
    if (ir_is_number(type) && type != &IR_BOOL)
        stem = string_format(writer->ctx, "%s_%s", stem, type->name);
    return c_provide(writer, stem, helper->has_target ? writer->target : NULL, name);
}

static void define(const CHelper *helper, const char *result, const char *name,
                   const char *parameters, const char *body) {
    CWriter *writer = helper->writer;
    const char *head = string_format(writer->ctx, "%sstatic inline %s %s(%s)",
                                     helper->has_target ? c_target_attribute(writer) : "", result,
                                     name, parameters);
    head = expand(helper, head, "i");
    c_write_function(&writer->helpers, NULL, head,
                     c_indented(writer->ctx, expand(helper, body, "i")));
}

static void add_mask(const CHelper *helper, Text *text) {
    const char *name = NULL;
    if (name_helper(helper, "lanes_below", &name))
        define(helper, helper->writer->target->mask_type, name, "int64_t n",
               target_spelling(helper, "lanes_below"));
    text_add(text, "%s(end)", name);
    if (helper->is_two_sided) text_add(text, " & ~%s(first)", name);
}

/* `long long` is what GCC's built-ins take. */
static const char *lane_integer(const IrType *vector) {
    return vector->element == &IR_F64 ? "long long" : "int";
}

static const char *integer_vector(CWriter *writer, const IrType *vector) {
    const char *name = NULL;
    if (c_provide(writer, string_format(writer->ctx, "bits%d", (int)vector->count), NULL, &name))
        text_add(&writer->types, "\ntypedef %s %s __attribute__((vector_size(%d)));\n",
                 lane_integer(vector), name, (int)vector->bytes);
    return name;
}

static void expand_letter(const CHelper *helper, Text *text, char letter, const char *lane) {
    const IrType *type = helper->type;
    switch (letter) {
    case 'T': text_add(text, "%s", c_type(helper->writer, type)); break;
    case 'R': text_add(text, "%s", c_type(helper->writer, type->element)); break;
    case 'N': text_add(text, "%d", (int)type->count); break;
    case 'P':
    case 'B':
        if (letter == 'B' || type->bytes != 16) text_add(text, "%d", (int)(8 * type->bytes));
        break;
    case 'S': text_add(text, (type->count ? type->element : type) == &IR_F64 ? "d" : "s"); break;
    case 'W': text_add(text, "%s", lane_integer(type)); break;
    case 'I': text_add(text, "%s", integer_vector(helper->writer, type)); break;
    case 'L': text_add(text, "%s", provide(helper->writer, IR_LOAD, type)); break;
    case 'A':
        text_add(text, "%send >= %d", helper->is_two_sided ? "first <= 0 && " : "",
                 (int)type->count);
        break;
    case 'F': text_add(text, "%s", type->element == &IR_F64 ? "" : "f"); break;
    case 'K': add_mask(helper, text); break;
    default:
        if (helper->is_two_sided) text_add(text, "first <= %s && ", lane);
        text_add(text, "%s < end", lane);
    }
}

/* Expands the list that starts with the "(" at `at`, and returns where its ")" is. */
static const char *expand_lanes(const CHelper *helper, Text *text, const char *at) {
    const char *end = at;
    for (int open = 1; open; open += (*end == '(') - (*end == ')')) end++;
    const char *item = string_copy(text->ctx, at + 1, (size_t)(end - at - 1));
    for (int i = 0; i < helper->type->count; i++)
        text_add(text, "%s%s", i ? ", " : "",
                 expand(helper, item, string_format(text->ctx, "%d", i)));
    return end;
}

static const char *expand(const CHelper *helper, const char *spelling, const char *lane) {
    Text text = {.ctx = helper->writer->ctx};
    for (const char *at = spelling; *at; at++) {
        if (*at == '@')
            text_add(&text, "%s", lane);
        else if (*at != '$')
            text_add_bytes(&text, at, 1);
        else if (*++at == 'E')
            at = expand_lanes(helper, &text, at + 1);
        else
            expand_letter(helper, &text, *at, lane);
    }
    return text_string(&text);
}

/* Combines the two halves of the vector, then those of its first half, and so on. */
static const char *reduction(const CHelper *helper, bool sums) {
    Text text = {.ctx = helper->writer->ctx};
    const char *start =
        sums ? "a += "
             : string_format(text.ctx, "a = %s(a, ", provide(helper->writer, IR_MAX, helper->type));
    for (int half = (int)helper->type->count / 2; half; half /= 2) {
        text_add(&text, "%s__builtin_shufflevector(a, a", start);
        for (int i = 0; i < helper->type->count; i++) text_add(&text, ", %d", i ^ half);
        text_add(&text, sums ? ");\n" : "));\n");
    }
    return string_format(text.ctx, "%sreturn a[0];", text.bytes);
}

static const char *body_of(const CHelper *helper, IrBuiltin builtin) {
    const Target *target = helper->writer->target;
    if (helper->is_two_sided) builtin = builtin == IR_LOAD_BETWEEN ? IR_LOAD_FIRST : IR_STORE_FIRST;
    const char *body = target_spelling(helper, ir_builtin_name(builtin));
    if (body) return body;
    if (!helper->type->count) return HELPERS[builtin].for_scalars;
    if (builtin == IR_FMA && target && target->has_fma)
        return "return ($T){$E(__builtin_fma$F(a[@], b[@], c[@]))};";
    return builtin < IR_SUM_LANES ? HELPERS[builtin].for_vectors
                                  : reduction(helper, builtin == IR_SUM_LANES);
}

static const char *provide(CWriter *writer, IrBuiltin builtin, const IrType *type) {
    CHelper helper = {writer, type, builtin == IR_LOAD_BETWEEN || builtin == IR_STORE_BETWEEN};
    helper.has_target = type->count || target_spelling(&helper, ir_builtin_name(builtin));
    const char *name = NULL;
    if (name_helper(&helper, builtin == IR_PAUSE ? "spin_pause" : ir_builtin_name(builtin), &name))
        define(&helper, HELPERS[builtin].result, name, HELPERS[builtin].parameters,
               body_of(&helper, builtin));
    return name;
}

/* An fma, and then what the target does to a running sum. */
static const char *provide_accumulate(CWriter *writer, const IrType *type) {
    CHelper helper = {writer, type, .has_target = true};
    const char *after = target_spelling(&helper, "accumulate"), *name = NULL;
    const char *fma = provide(writer, IR_FMA, type);
    if (!after) return fma;
    if (name_helper(&helper, "accumulate", &name))
        define(&helper, "$T", name, HELPERS[IR_FMA].parameters,
               string_format(writer->ctx, "c = %s(a, b, c);\n%s\nreturn c;", fma, after));
    return name;
}

static const char *provide_cpu_test(CWriter *writer, const Target *target) {
    const char *name = NULL;
    if (!c_provide(writer, "cpu_has", target, &name)) return name;
    Text test = {.ctx = writer->ctx};
    for (const char *at = target->features; at && *at; at += *at == ',') {
        int length = (int)strcspn(at, ",");
        text_add(&test, "%s__builtin_cpu_supports(\"%.*s\")", test.length ? " && " : "", length,
                 at);
        at += length;
    }
    const char *body = string_format(writer->ctx, "return %s;", test.length ? test.bytes : "true");
    if (target->architecture)
        body = string_format(writer->ctx, "#ifdef %s\n%s\n#else\nreturn false;\n#endif",
                             target->architecture, body);
    define(&(CHelper){writer, &IR_BOOL}, "bool", name, "void", body);
    return name;
}

const char *c_builtin(CWriter *writer, const IrExpression *call) {
    Context *ctx = writer->ctx;
    IrBuiltin builtin = call->builtin;
    if (builtin == IR_CPU_HAS)
        return string_format(ctx, "%s()", provide_cpu_test(writer, ir_tested_target(call)));
    if (builtin == IR_LANE)
        return string_format(ctx, "%s[%d]", c_primary(writer, call->operands[0]),
                             (int)call->operands[1]->value.integer);
    const char *arguments = c_arguments(writer, call, 0);
    if (CALLS[builtin][0])
        return string_format(ctx, "%s(%s%s)", CALLS[builtin][0], arguments, CALLS[builtin][1]);
    IrBuiltin last_in_libm = writer->target && writer->target->has_fma ? IR_FMA : IR_POW;
    if (call->type->kind == IR_TYPE_FLOAT && builtin >= IR_ABS && builtin <= last_in_libm &&
        !target_spelling(&(CHelper){writer, call->type}, ir_builtin_name(builtin)))
        return string_format(ctx, "__builtin_%s%s(%s)",
                             builtin == IR_ABS ? "fabs" : ir_builtin_name(builtin),
                             call->type == &IR_F32 ? "f" : "", arguments);
    const char *helper = call->accumulates ? provide_accumulate(writer, call->type)
                                           : provide(writer, builtin, ir_subject(call));
    return string_format(ctx, "%s(%s)", helper, arguments);
}
