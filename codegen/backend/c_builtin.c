/* The built-in functions in C: each becomes a small helper, written once for each type and target
 * from the first recipe that fits. */
#include "codegen/backend/c_writer.h"
#include "codegen/backend/features.h"

#include <string.h>

/* What a recipe needs, from the least to the most. */
typedef enum { SCALAR, PORTABLE, AVX2, AVX512 } Level;

/* In a recipe, $T is the type, $B its bits, $R a lane and $N their number; $P and $S are the prefix
 * and the suffix of its intrinsics, and $F the suffix of libm's functions. $K is the mask of the
 * lanes to touch, and $C the same as a test of one lane. $E(x) is the list of x for each lane @. */
static const struct {
    IrBuiltin builtin;
    Level level;
    const char *body;
} RECIPES[] = {
    {IR_MIN, AVX2, "return $P_min_$S(a, b);"},
    {IR_MIN, PORTABLE, "return ($T){$E(a[@] < b[@] ? a[@] : b[@])};"},
    {IR_MIN, SCALAR, "return a < b ? a : b;"},
    {IR_MAX, AVX2, "return $P_max_$S(a, b);"},
    {IR_MAX, PORTABLE, "return ($T){$E(a[@] > b[@] ? a[@] : b[@])};"},
    {IR_MAX, SCALAR, "return a > b ? a : b;"},
    {IR_ABS, AVX2, "return $P_andnot_$S($P_set1_$S(-0.0$F), a);"},
    {IR_ABS, PORTABLE, "return ($T){$E(__builtin_fabs$F(a[@]))};"},
    {IR_ABS, SCALAR, "return a > 0 ? a : -a;"},
    {IR_SQRT, AVX2, "return $P_sqrt_$S(a);"},
    {IR_SQRT, PORTABLE, "return ($T){$E(__builtin_sqrt$F(a[@]))};"},
    {IR_FMA, AVX2,
     "c = $P_fmadd_$S(a, b, c);\n"
     "#ifndef __clang__\n"
     "// While both factors live on, GCC keeps the sum in its own register and spills nothing.\n"
     "__asm__(\"\" : : \"v\"(a), \"v\"(b));\n"
     "#endif\n"
     "return c;"},
    {IR_FMA, SCALAR, "return a * b + c;"},
    {IR_SPLAT, AVX2, "return $P_set1_$S(x);"},
    {IR_SPLAT, PORTABLE, "return ($T){$E(x)};"},
    {IR_LOAD, AVX2, "return $P_loadu_$S(p);"},
    {IR_LOAD, PORTABLE, "$T a;\n__builtin_memcpy(&a, p, sizeof a);\nreturn a;"},
    {IR_STORE, AVX2, "$P_storeu_$S(p, a);"},
    {IR_STORE, PORTABLE, "__builtin_memcpy(p, &a, sizeof a);"},
    {IR_STREAM, AVX2, "$P_stream_$S(p, a);"},
    {IR_STREAM, PORTABLE, "__builtin_memcpy(p, &a, sizeof a);"},
    {IR_LOAD_FIRST, AVX512, "return $P_maskz_loadu_$S($K, p);"},
    {IR_LOAD_FIRST, AVX2, "return $P_maskload_$S(p, $K);"},
    {IR_LOAD_FIRST, PORTABLE, "return ($T){$E($C ? p[@] : 0)};"},
    {IR_STORE_FIRST, AVX512, "$P_mask_storeu_$S(p, $K, a);"},
    {IR_STORE_FIRST, AVX2, "$P_maskstore_$S(p, $K, a);"},
    {IR_STORE_FIRST, PORTABLE, "for (int i = 0; i < $N; i++)\n    if ($C) p[i] = a[i];"},
};

static const char *const PARAMETERS[IR_BUILTIN_COUNT] = {
    [IR_MIN] = "$T a, $T b",
    [IR_MAX] = "$T a, $T b",
    [IR_ABS] = "$T a",
    [IR_SQRT] = "$T a",
    [IR_FMA] = "$T a, $T b, $T c",
    [IR_SPLAT] = "$R x",
    [IR_LOAD] = "const $R *p",
    [IR_LOAD_FIRST] = "const $R *p, int64_t end",
    [IR_LOAD_BETWEEN] = "const $R *p, int64_t first, int64_t end",
    [IR_STORE] = "$R *p, $T a",
    [IR_STORE_FIRST] = "$R *p, $T a, int64_t end",
    [IR_STORE_BETWEEN] = "$R *p, $T a, int64_t first, int64_t end",
    [IR_STREAM] = "$R *p, $T a",
    [IR_SUM_LANES] = "$T a",
    [IR_MAX_LANES] = "$T a",
};

typedef struct {
    CWriter *writer;
    IrBuiltin builtin;
    const IrType *type; /* that it works on */
    Level level;
} Helper;

static const char *expand(const Helper *helper, const char *recipe, const char *lane);
static const char *provide(CWriter *writer, IrBuiltin builtin, const IrType *type);

static Level level_of(const Target *target, const IrType *type) {
    if (type->kind != IR_TYPE_VECTOR) return SCALAR;
    if (!target || target->kind == TARGET_GENERIC || type->bytes < 16 ||
        type->bytes > target->vector_bytes)
        return PORTABLE;
    return target->kind == TARGET_AVX512 ? AVX512 : AVX2;
}

static bool is_two_sided(const Helper *helper) {
    return helper->builtin == IR_LOAD_BETWEEN || helper->builtin == IR_STORE_BETWEEN;
}

static void define(CWriter *writer, const char *attribute, const char *head, const char *body) {
    text_add(&writer->helpers, "\n");
    c_write_line(&writer->helpers, 0,
                 string_format(writer->ctx, "%sstatic inline %s {", attribute, head));
    for (const char *line = body; *line; line += *line == '\n') {
        size_t length = strcspn(line, "\n");
        c_write_line(&writer->helpers, *line != '#', string_copy(writer->ctx, line, length));
        line += length;
    }
    text_add(&writer->helpers, "}\n");
}

/* The name of a helper that gives the mask of the lanes below n. */
static const char *provide_mask(const Helper *helper) {
    CWriter *writer = helper->writer;
    Context *ctx = writer->ctx;
    const char *name = NULL;
    if (helper->level == AVX512) {
        if (c_provide(writer, "lanes_below", writer->target, &name))
            define(writer, "", string_format(ctx, "unsigned %s(int64_t n)", name),
                   "return (1U << (n < 0 ? 0 : n < 16 ? n : 16)) - 1;");
    } else if (c_provide(writer, expand(helper, "lanes_below$N", NULL), writer->target, &name)) {
        const char *body = "int count = n < 0 ? 0 : n < $N ? (int)n : $N;\n"
                           "return $P_cmpgt_epi32($P_set1_epi32(count), $P_setr_epi32($E(@)));";
        if (helper->type->element == &IR_F64)
            body = "return $P_cmpgt_epi64($P_set1_epi64x(n), (__m$Bi){$E(@)});";
        define(writer, c_target_attribute(writer),
               expand(helper, string_format(ctx, "__m$Bi %s(int64_t n)", name), NULL),
               expand(helper, body, NULL));
    }
    return name;
}

static void expand_letter(const Helper *helper, Text *text, char letter, const char *lane) {
    const IrType *type = helper->type;
    const char *mask = letter == 'K' ? provide_mask(helper) : NULL;
    switch (letter) {
    case 'T': text_add(text, "%s", c_type(helper->writer, type)); break;
    case 'R': text_add(text, "%s", c_type(helper->writer, type->element)); break;
    case 'N': text_add(text, "%d", (int)type->count); break;
    case 'B': text_add(text, "%d", (int)(8 * type->bytes)); break;
    case 'P':
        text_add(text, "%s", type->bytes == 16 ? "_mm" : expand(helper, "_mm$B", NULL));
        break;
    case 'S': text_add(text, type->element == &IR_F64 ? "pd" : "ps"); break;
    case 'F': text_add(text, "%s", type->element == &IR_F64 ? "" : "f"); break;
    case 'K':
        text_add(text, "%s(end)", mask);
        if (is_two_sided(helper)) text_add(text, " & ~%s(first)", mask);
        break;
    default:
        if (is_two_sided(helper)) text_add(text, "first <= %s && ", lane);
        text_add(text, "%s < end", lane);
        break;
    }
}

/* Expands the list that starts with the "(" at `at`, and returns where its ")" is. */
static const char *expand_lanes(const Helper *helper, Text *text, const char *at) {
    const char *end = at;
    for (int open = 1; open; open += (*end == '(') - (*end == ')')) end++;
    const char *item = string_copy(text->ctx, at + 1, (size_t)(end - at - 1));
    for (int i = 0; i < helper->type->count; i++)
        text_add(text, "%s%s", i ? ", " : "",
                 expand(helper, item, string_format(text->ctx, "%d", i)));
    return end;
}

static const char *expand(const Helper *helper, const char *recipe, const char *lane) {
    Text text = {.ctx = helper->writer->ctx};
    for (const char *at = recipe; *at; at++) {
        if (*at == '@')
            text_add(&text, "%s", lane);
        else if (*at != '$')
            text_add_bytes(&text, at, 1);
        else if (*++at == 'E')
            at = expand_lanes(helper, &text, at + 1);
        else
            expand_letter(helper, &text, *at, lane ? lane : "i");
    }
    return text_string(&text);
}

/* Combines the two halves of the vector, then reduces that half. */
static const char *reduction_recipe(const Helper *helper) {
    CWriter *writer = helper->writer;
    bool sums = helper->builtin == IR_SUM_LANES;
    int lanes = (int)helper->type->count / 2;
    if (lanes == 1) return sums ? "return a[0] + a[1];" : "return a[0] > a[1] ? a[0] : a[1];";
    const IrType *half = ir_vector_type(writer->ctx, helper->type->element, lanes);
    Text text = {.ctx = writer->ctx};
    for (int part = 0; part < 2; part++) {
        text_add(&text, "%s %s = __builtin_shufflevector(a, a", c_type(writer, half),
                 part ? "high" : "low");
        for (int i = 0; i < lanes; i++) text_add(&text, ", %d", part * lanes + i);
        text_add(&text, ");\n");
    }
    text_add(&text, "return %s(", provide(writer, helper->builtin, half));
    if (sums)
        text_add(&text, "low + high);");
    else
        text_add(&text, "%s(low, high));", provide(writer, IR_MAX, half));
    return text_string(&text);
}

static const char *recipe_of(const Helper *helper) {
    IrBuiltin builtin = helper->builtin;
    const Target *target = helper->writer->target;
    if (builtin == IR_LOAD_BETWEEN) builtin = IR_LOAD_FIRST;
    if (builtin == IR_STORE_BETWEEN) builtin = IR_STORE_FIRST;
    if (builtin == IR_FMA && helper->level == PORTABLE && target && target->has_fma)
        return "return ($T){$E(__builtin_fma$F(a[@], b[@], c[@]))};";
    for (int i = 0; i < COUNT_OF(RECIPES); i++)
        if (RECIPES[i].builtin == builtin && RECIPES[i].level <= helper->level)
            return RECIPES[i].body;
    return reduction_recipe(helper);
}

static const char *provide(CWriter *writer, IrBuiltin builtin, const IrType *type) {
    Context *ctx = writer->ctx;
    Helper helper = {writer, builtin, type, level_of(writer->target, type)};
    bool scalar = helper.level == SCALAR;
    const char *stem = scalar
                           ? string_format(ctx, "%s_%s", ir_builtin_name(builtin), type->name)
                           : string_format(ctx, "%s%d", ir_builtin_name(builtin), (int)type->count);
    const char *name = NULL;
    if (!c_provide(writer, stem, scalar ? NULL : writer->target, &name)) return name;
    writer->needs_intrinsics |= helper.level >= AVX2;
    const char *result = builtin >= IR_SUM_LANES ? "$R" : builtin >= IR_STORE ? "void" : "$T";
    const char *head =
        expand(&helper, string_format(ctx, "%s %s(%s)", result, name, PARAMETERS[builtin]), NULL);
    const char *body = expand(&helper, recipe_of(&helper), NULL);
    define(writer, scalar ? "" : c_target_attribute(writer), head, body);
    return name;
}

static const char *cpu_test(Context *ctx, TargetKind kind) {
    Text text = {.ctx = ctx};
    text_add(&text, "#ifdef __x86_64__\nreturn ");
    for (const char *feature = target_features(target_of(kind)); *feature;) {
        int length = (int)strcspn(feature, ",");
        text_add(&text, "__builtin_cpu_supports(\"%.*s\")%s", length, feature,
                 feature[length] ? " && " : ";");
        feature += length + (feature[length] == ',');
    }
    text_add(&text, "\n#else\nreturn false;\n#endif");
    return text_string(&text);
}

/* For the built-ins without arguments. */
static const char *provide_plain(CWriter *writer, const IrExpression *call) {
    IrBuiltin builtin = call->builtin;
    const char *name = NULL, *body = NULL;
    if (!c_provide(writer, builtin == IR_PAUSE ? "spin_pause" : ir_builtin_name(builtin), NULL,
                   &name))
        return name;
    if (builtin == IR_FENCE)
        body = "#ifdef __x86_64__\n__builtin_ia32_sfence();\n#endif";
    else if (builtin == IR_PAUSE)
        body = "#ifdef __x86_64__\n__builtin_ia32_pause();\n#endif";
    else
        body = cpu_test(writer->ctx, builtin == IR_HAS_AVX512 ? TARGET_AVX512 : TARGET_AVX2);
    define(writer, "", string_format(writer->ctx, "%s %s(void)", c_type(writer, call->type), name),
           body);
    return name;
}

static bool is_in_libm(const CWriter *writer, const IrExpression *call) {
    if (call->type->kind != IR_TYPE_FLOAT || call->builtin < IR_ABS) return false;
    return call->builtin < IR_FMA ||
           (call->builtin == IR_FMA && writer->target && writer->target->has_fma);
}

static const char *function_of(CWriter *writer, const IrExpression *call) {
    IrBuiltin builtin = call->builtin;
    if (!call->count) return provide_plain(writer, call);
    if (is_in_libm(writer, call))
        return string_format(writer->ctx, "__builtin_%s%s",
                             builtin == IR_ABS ? "fabs" : ir_builtin_name(builtin),
                             call->type == &IR_F32 ? "f" : "");
    const IrType *type = call->type;
    for (int i = 0; i < call->count; i++)
        if (call->operands[i]->type->kind == IR_TYPE_VECTOR) type = call->operands[i]->type;
    return provide(writer, builtin, type);
}

const char *c_builtin(CWriter *writer, const IrExpression *call) {
    Context *ctx = writer->ctx;
    if (call->builtin == IR_LANE)
        return string_format(ctx, "%s[%d]", c_primary(writer, call->operands[0]),
                             (int)call->operands[1]->value.integer);
    const char *arguments = c_arguments(writer, call, 0);
    switch (call->builtin) {
    case IR_SHUFFLE: return string_format(ctx, "__builtin_shufflevector(%s)", arguments);
    case IR_PREFETCH: return string_format(ctx, "__builtin_prefetch(%s)", arguments);
    case IR_PREFETCH_L2: return string_format(ctx, "__builtin_prefetch(%s, 0, 2)", arguments);
    case IR_ATOMIC_ADD:
        return string_format(ctx, "__atomic_fetch_add(%s, __ATOMIC_SEQ_CST)", arguments);
    case IR_ATOMIC_LOAD:
        return string_format(ctx, "__atomic_load_n(%s, __ATOMIC_SEQ_CST)", arguments);
    case IR_ATOMIC_EXCHANGE:
        return string_format(ctx, "__atomic_exchange_n(%s, __ATOMIC_SEQ_CST)", arguments);
    default: return string_format(ctx, "%s(%s)", function_of(writer, call), arguments);
    }
}
