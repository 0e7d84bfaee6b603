/* The built-in functions in LLVM. Each rounds exactly as its counterpart in C does. */
#include "codegen/backend/llvm_writer.h"

#include <string.h>

/* A recipe is instructions, one a line. $0, $1 ... are the arguments and $^ is the latest result.
 * $T is the type that it works on, $R a lane and $N their number; $M has a truth value for each.
 * $W is an integer as wide as a lane, $I the lanes' numbers as such, and $A their bytes. $S is s
 * or u, as $T is signed or not. A bound of lanes comes as the mask of the lanes below it. */
static const struct {
    const char *recipe, *for_integers;
} RECIPES[IR_BUILTIN_COUNT] = {
    [IR_MIN] = {"fcmp olt $T $0, $1\nselect $M $^, $T $0, $T $1",
                "call $T @llvm.$Smin($T $0, $T $1)"},
    [IR_MAX] = {"fcmp ogt $T $0, $1\nselect $M $^, $T $0, $T $1",
                "call $T @llvm.$Smax($T $0, $T $1)"},
    [IR_ABS] = {"call $T @llvm.fabs($T $0)", "call $T @llvm.abs($T $0, i1 false)"},
    [IR_SQRT] = {"call $T @llvm.sqrt($T $0)"},
    [IR_POW] = {"call $T @llvm.pow($T $0, $T $1)"},
    [IR_FMA] = {"call $T @llvm.fma($T $0, $T $1, $T $2)"},
    [IR_SPLAT] = {"insertelement $T poison, $R $0, i64 0\nshufflevector $T $^, $T poison, <$N x "
                  "i32> zeroinitializer"},
    [IR_LOAD] = {"load $T, ptr $0, align $A" LLVM_REAL_ACCESS},
    [IR_LOAD_FIRST] = {"call $T @llvm.masked.load(ptr $0, i32 $A, $M $1, $T zeroinitializer)"},
    [IR_LOAD_BETWEEN] = {"xor $M $1, splat (i1 true)\nand $M $2, $^\n"
                         "call $T @llvm.masked.load(ptr $0, i32 $A, $M $^, $T zeroinitializer)"},
    [IR_STORE] = {"store $T $1, ptr $0, align $A" LLVM_REAL_ACCESS},
    [IR_STORE_FIRST] = {"call void @llvm.masked.store($T $1, ptr $0, i32 $A, $M $2)"},
    [IR_STORE_BETWEEN] = {"xor $M $2, splat (i1 true)\nand $M $3, $^\n"
                          "call void @llvm.masked.store($T $1, ptr $0, i32 $A, $M $^)"},
    [IR_IF_AT_MOST] = {"fcmp ole $T $0, $1\nselect $M $^, $T $2, $T $3"},
    [IR_SHUFFLE] = {"shufflevector $T $0, $T $1, $2"},
    [IR_LANE] = {"extractelement $T $0, i64 $1"},
    [IR_SUM_LANES] = {"call reassoc $R @llvm.vector.reduce.fadd($R -0.0, $T $0)"},
    [IR_MAX_LANES] = {"call $R @llvm.vector.reduce.fmax($T $0)"},
    [IR_PREFETCH] = {"call void @llvm.prefetch(ptr $0, i32 0, i32 3, i32 1)"},
    [IR_PREFETCH_L2] = {"call void @llvm.prefetch(ptr $0, i32 0, i32 2, i32 1)"},
    [IR_ATOMIC_ADD] = {"atomicrmw add ptr $0, $T $1 seq_cst"},
    [IR_ATOMIC_LOAD] = {"load atomic $T, ptr $0 seq_cst, align $A"},
    [IR_ATOMIC_EXCHANGE] = {"atomicrmw xchg ptr $0, $T $1 seq_cst"},
    [IR_PAUSE] = {HOST_IS_X86 ? "call void @llvm.x86.sse2.pause()" : ""},
};
static const char UNFUSED[] = "fmul $T $0, $1\nfadd $T $^, $2";
static const char NARROW_BOUND[] =
    "call i64 @llvm.smax(i64 $0, i64 0)\ncall i64 @llvm.smin(i64 $^, i64 $N)\ntrunc i64 $^ to i32";
static const char LANES_BELOW[] = "insertelement <$N x $W> poison, $W $0, i64 0\n"
                                  "shufflevector <$N x $W> $^, <$N x $W> poison, <$N x i32> "
                                  "zeroinitializer\nicmp slt <$N x $W> $I, $^";

static void expand_letter(LlvmWriter *writer, const IrType *type, char letter) {
    const IrType *lane = type->count ? type->element : type;
    int lanes = (int)type->count, bytes = (int)lane->bytes;
    Text *code = &writer->code;
    switch (letter) {
    case 'T': text_add(code, "%s", llvm_type(writer, type)); break;
    case 'R': text_add(code, "%s", llvm_type(writer, lane)); break;
    case 'N': text_add(code, "%d", lanes); break;
    case 'M': text_add(code, lanes ? "<%d x i1>" : "i1", lanes); break;
    case 'W': text_add(code, "i%d", 8 * bytes); break;
    case 'A': text_add(code, "%d", bytes); break;
    case 'S': text_add(code, type->is_signed ? "s" : "u"); break;
    default:
        for (int i = 0; i < lanes; i++) text_add(code, "%si%d %d", i ? ", " : "<", 8 * bytes, i);
        text_add(code, ">");
    }
}

/* Returns the name of the last result. */
static const char *follow(LlvmWriter *writer, const char *recipe, const IrType *type,
                          const char *const *arguments) {
    const char *latest = NULL;
    for (const char *at = recipe; *at; at += *at == '\n') {
        bool is_void = strncmp(at, "store", 5) == 0 || strncmp(at, "call void", 9) == 0;
        const char *result = is_void ? NULL : llvm_start_result(writer);
        for (; *at && *at != '\n'; at++) {
            if (*at != '$')
                text_add_bytes(&writer->code, at, 1);
            else if (*++at == '^')
                text_add(&writer->code, "%s", latest);
            else if (*at <= '9')
                text_add(&writer->code, "%s", arguments[*at - '0']);
            else
                expand_letter(writer, type, *at);
        }
        text_add(&writer->code, "\n");
        latest = result;
    }
    return latest;
}

static const char *lanes_below(LlvmWriter *writer, const IrType *vector, const char *bound) {
    if (vector->element == &IR_F32) bound = follow(writer, NARROW_BOUND, vector, &bound);
    return follow(writer, LANES_BELOW, vector, &bound);
}

static const char *lane_numbers(LlvmWriter *writer, const char *const *numbers, int count) {
    Text text = {.ctx = writer->ctx};
    for (int i = 0; i < count; i++) text_add(&text, "%si32 %s", i ? ", " : "", numbers[i]);
    return string_format(writer->ctx, "<%d x i32> <%s>", count, text_string(&text));
}

/* For the linker, it reads the bits that libgcc or compiler-rt set when the program starts. */
static LlvmValue write_cpu_test(LlvmWriter *writer, const Target *target) {
    if (writer->use == LLVM_FOR_THIS_PROCESS || !HOST_IS_X86 || !target->feature_bits)
        return llvm_number(writer, &IR_BOOL, (IrValue){target_runs_here(target)});
    llvm_declare(writer, "@__cpu_model = external hidden global [4 x i32]");
    const char *wanted = llvm_number(writer, &IR_I32, (IrValue){target->feature_bits}).name;
    const char *recipe = "load i32, ptr getelementptr (i32, ptr @__cpu_model, i64 3)\nand i32 $^, "
                         "$0\nicmp eq i32 $^, $0";
    return (LlvmValue){"i1", follow(writer, recipe, &IR_I32, &wanted)};
}

/* An empty `asm goto` ends the basic block, and no pass joins it to the next. */
static LlvmValue write_barrier(LlvmWriter *writer) {
    int next = llvm_new_block(writer);
    llvm_do(writer, "callbr void asm sideeffect \"\", \"~{memory}\"() to label %%b%d []", next);
    writer->block = 0;
    llvm_start_block(writer, next);
    return (LlvmValue){"void"};
}

LlvmValue llvm_builtin(LlvmWriter *writer, const IrExpression *call) {
    IrBuiltin builtin = call->builtin;
    if (builtin == IR_CPU_HAS) return write_cpu_test(writer, ir_tested_target(call));
    if (builtin == IR_BARRIER) return write_barrier(writer);
    const IrType *subject = ir_subject(call);
    const char **arguments = NEW_ARRAY(writer->ctx, const char *, call->count);
    for (int i = 0; i < call->count; i++) {
        arguments[i] = llvm_value(writer, call->operands[i]).name;
        if (builtin >= IR_LOAD && builtin <= IR_STORE_BETWEEN && call->operands[i]->type == &IR_INT)
            arguments[i] = lanes_below(writer, subject, arguments[i]);
    }
    if (builtin == IR_SHUFFLE) arguments[2] = lane_numbers(writer, arguments + 2, call->count - 2);
    const Target *target = writer->function->target;
    const char *recipe = RECIPES[builtin].recipe;
    if (builtin <= IR_ABS && ir_is_integer(subject)) recipe = RECIPES[builtin].for_integers;
    if (builtin == IR_FMA && !(target && target->has_fma)) recipe = UNFUSED;
    return (LlvmValue){llvm_type(writer, call->type), follow(writer, recipe, subject, arguments)};
}
