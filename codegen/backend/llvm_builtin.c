/* The built-in functions in LLVM. Each rounds exactly as its counterpart in C does. */
#include "codegen/backend/features.h"
#include "codegen/backend/llvm_writer.h"

typedef struct {
    LlvmWriter *writer;
    const IrExpression *node;
    const IrType *subject; /* the vector that it works on, or else its result */
    const LlvmValue *arguments;
} Call;

static const LlvmValue NOTHING = {0};

/* Calls the variant of an intrinsic that is for the call's subject. */
static LlvmValue overloaded(const Call *call, const char *stem, const char *suffix, int count,
                            const LlvmValue *arguments) {
    LlvmWriter *writer = call->writer;
    const IrType *type = call->subject;
    Text name = {.ctx = writer->ctx};
    text_add(&name, "%s.", stem);
    if (type->kind == IR_TYPE_VECTOR) {
        text_add(&name, "v%d", (int)type->count);
        type = type->element;
    }
    text_add(&name, "%c%d%s", ir_is_integer(type) ? 'i' : 'f', 8 * (int)type->bytes, suffix);
    const char *result = call->node->type->bytes ? llvm_type(writer, call->subject) : NULL;
    return llvm_intrinsic(writer, result, name.bytes, count, arguments);
}

static LlvmValue plain(const Call *call, const char *stem) {
    return overloaded(call, stem, "", call->node->count, call->arguments);
}

static const char *vector_of(LlvmWriter *writer, int64_t lanes, const char *element) {
    return string_format(writer->ctx, "<%d x %s>", (int)lanes, element);
}

static LlvmValue combine(LlvmWriter *writer, const char *instruction, LlvmValue a, LlvmValue b) {
    return llvm_compute(writer, a.type, "%s %s %s, %s", instruction, a.type, a.name, b.name);
}

/* a if it compares so with b, else b. There is one lane in a scalar. */
static LlvmValue pick(LlvmWriter *writer, const char *comparison, int64_t lanes, LlvmValue a,
                      LlvmValue b) {
    const char *truth = lanes > 1 ? vector_of(writer, lanes, "i1") : "i1";
    return llvm_compute(writer, a.type, "select %s %s, %s %s, %s %s", truth,
                        combine(writer, comparison, a, b).name, a.type, a.name, b.type, b.name);
}

static LlvmValue write_extreme(const Call *call, bool least) {
    if (!ir_is_integer(call->subject))
        return pick(call->writer, least ? "fcmp olt" : "fcmp ogt", call->subject->count,
                    call->arguments[0], call->arguments[1]);
    if (call->subject->is_signed) return plain(call, least ? "smin" : "smax");
    return plain(call, least ? "umin" : "umax");
}

static LlvmValue write_abs(const Call *call) {
    if (!ir_is_integer(call->subject)) return plain(call, "fabs");
    if (!call->subject->is_signed) return call->arguments[0];
    return overloaded(call, "abs", "", 2, (LlvmValue[]){call->arguments[0], {"i1", "false"}});
}

static LlvmValue write_fma(const Call *call) {
    const Target *target = call->writer->function->target;
    if (target && target->has_fma) return plain(call, "fma");
    LlvmValue product = combine(call->writer, "fmul", call->arguments[0], call->arguments[1]);
    return combine(call->writer, "fadd", product, call->arguments[2]);
}

static LlvmValue splat(LlvmWriter *writer, int64_t lanes, LlvmValue x) {
    const char *type = vector_of(writer, lanes, x.type);
    LlvmValue first =
        llvm_compute(writer, type, "insertelement %s poison, %s %s, i64 0", type, x.type, x.name);
    return llvm_compute(writer, type, "shufflevector %s %s, %s poison, <%d x i32> zeroinitializer",
                        type, first.name, type, (int)lanes);
}

/* The constant vector of `count` integers from `first` on. */
static LlvmValue counting(LlvmWriter *writer, const char *integer, int64_t first, int64_t count) {
    Text text = {.ctx = writer->ctx};
    for (int i = 0; i < count; i++)
        text_add(&text, "%s%s %d", i ? ", " : "<", integer, (int)first + i);
    text_add(&text, ">");
    return (LlvmValue){vector_of(writer, count, integer), text.bytes};
}

/* Compares each lane's number with a bound, in integers as wide as a lane. */
static LlvmValue compare_lanes(const Call *call, const char *comparison, LlvmValue bound) {
    LlvmWriter *writer = call->writer;
    int64_t lanes = call->subject->count;
    if (call->subject->element == &IR_F32) {
        LlvmValue most = llvm_number(writer, &IR_INT, (IrValue){lanes});
        bound = llvm_intrinsic(writer, "i64", "smax.i64", 2, (LlvmValue[]){bound, {"i64", "0"}});
        bound = llvm_intrinsic(writer, "i64", "smin.i64", 2, (LlvmValue[]){bound, most});
        bound = llvm_compute(writer, "i32", "trunc i64 %s to i32", bound.name);
    }
    LlvmValue bounds = splat(writer, lanes, bound);
    LlvmValue mask = combine(writer, comparison, counting(writer, bound.type, 0, lanes), bounds);
    return (LlvmValue){vector_of(writer, lanes, "i1"), mask.name};
}

static LlvmValue write_masked(const Call *call) {
    IrBuiltin builtin = call->node->builtin;
    const LlvmValue *arguments = call->arguments, *end = arguments + call->node->count - 1;
    LlvmValue mask = compare_lanes(call, "icmp slt", *end);
    if (builtin == IR_LOAD_BETWEEN || builtin == IR_STORE_BETWEEN)
        mask = combine(call->writer, "and", mask, compare_lanes(call, "icmp sge", end[-1]));
    LlvmValue alignment =
        llvm_number(call->writer, &IR_I32, (IrValue){call->subject->element->bytes});
    if (builtin >= IR_STORE)
        return overloaded(call, "masked.store", ".p0", 4,
                          (LlvmValue[]){arguments[1], arguments[0], alignment, mask});
    LlvmValue zeros = {llvm_type(call->writer, call->subject), "zeroinitializer"};
    return overloaded(call, "masked.load", ".p0", 4,
                      (LlvmValue[]){arguments[0], alignment, mask, zeros});
}

static LlvmValue write_access(const Call *call) {
    IrType unaligned = *call->subject;
    unaligned.alignment = unaligned.element->bytes;
    if (call->node->builtin == IR_LOAD)
        return llvm_load(call->writer, &unaligned, call->arguments[0]);
    llvm_store(call->writer, &unaligned, call->arguments[0], call->arguments[1]);
    return NOTHING;
}

static LlvmValue shuffle(LlvmWriter *writer, const char *type, LlvmValue a, LlvmValue b,
                         LlvmValue lanes) {
    return llvm_compute(writer, type, "shufflevector %s %s, %s %s, %s %s", a.type, a.name, b.type,
                        b.name, lanes.type, lanes.name);
}

static LlvmValue write_shuffle(const Call *call) {
    LlvmWriter *writer = call->writer;
    Text lanes = {.ctx = writer->ctx};
    for (int i = 2; i < call->node->count; i++)
        text_add(&lanes, "%si32 %s", i > 2 ? ", " : "<", call->arguments[i].name);
    text_add(&lanes, ">");
    return shuffle(writer, llvm_type(writer, call->node->type), call->arguments[0],
                   call->arguments[1],
                   (LlvmValue){vector_of(writer, call->node->count - 2, "i32"), lanes.bytes});
}

static LlvmValue extract(const Call *call, LlvmValue vector, const char *lane) {
    return llvm_compute(call->writer, llvm_type(call->writer, call->node->type),
                        "extractelement %s %s, i64 %s", vector.type, vector.name, lane);
}

/* Combines the two halves of the vector until one lane is left. */
static LlvmValue write_reduction(const Call *call) {
    LlvmWriter *writer = call->writer;
    LlvmValue rest = call->arguments[0], halves[2];
    for (int64_t lanes = call->subject->count / 2; lanes; lanes /= 2) {
        const char *type = vector_of(writer, lanes, llvm_type(writer, call->node->type));
        for (int i = 0; i < 2; i++)
            halves[i] = lanes == 1 ? extract(call, rest, i ? "1" : "0")
                                   : shuffle(writer, type, rest, rest,
                                             counting(writer, "i32", i * lanes, lanes));
        rest = call->node->builtin == IR_SUM_LANES
                   ? combine(writer, "fadd", halves[0], halves[1])
                   : pick(writer, "fcmp ogt", lanes, halves[0], halves[1]);
    }
    return rest;
}

static LlvmValue write_prefetch(const Call *call, const char *locality) {
    const LlvmValue arguments[] = {
        call->arguments[0], {"i32", "0"}, {"i32", locality}, {"i32", "1"}};
    return llvm_intrinsic(call->writer, NULL, "prefetch.p0", COUNT_OF(arguments), arguments);
}

static LlvmValue write_atomic(const Call *call) {
    const char *type = llvm_type(call->writer, call->subject), *place = call->arguments[0].name;
    if (call->node->builtin == IR_ATOMIC_LOAD)
        return llvm_compute(call->writer, type, "load atomic %s, ptr %s seq_cst, align %d", type,
                            place, (int)call->subject->bytes);
    return llvm_compute(call->writer, type, "atomicrmw %s ptr %s, %s %s seq_cst",
                        call->node->builtin == IR_ATOMIC_ADD ? "add" : "xchg", place, type,
                        call->arguments[1].name);
}

/* For the linker, it reads the bits that libgcc or compiler-rt set when the program starts. */
static LlvmValue write_cpu_test(LlvmWriter *writer, TargetKind kind) {
    enum { AVX2 = 1 << 10, FMA = 1 << 14, AVX512_F = 1 << 15, AVX512_VL_BW_DQ = 7 << 20 };
    if (writer->use == LLVM_FOR_THIS_PROCESS || !IS_X86)
        return llvm_number(writer, &IR_BOOL, (IrValue){target_of_host()->kind <= kind});
    int wanted = FMA | (kind == TARGET_AVX2 ? AVX2 : AVX512_F | AVX512_VL_BW_DQ);
    llvm_declare(writer, "@__cpu_model = external hidden global [4 x i32]");
    LlvmValue bits = llvm_load(writer, &IR_I32,
                               (LlvmValue){"ptr", "getelementptr (i32, ptr @__cpu_model, i64 3)"});
    bits = llvm_compute(writer, "i32", "and i32 %s, %d", bits.name, wanted);
    return llvm_compute(writer, "i1", "icmp eq i32 %s, %d", bits.name, wanted);
}

static LlvmValue write_call(const Call *call) {
    LlvmWriter *writer = call->writer;
    const LlvmValue *arguments = call->arguments;
    switch (call->node->builtin) {
    case IR_MIN: return write_extreme(call, true);
    case IR_MAX: return write_extreme(call, false);
    case IR_ABS: return write_abs(call);
    case IR_SQRT: return plain(call, "sqrt");
    case IR_POW: return plain(call, "pow");
    case IR_FMA: return write_fma(call);
    case IR_SPLAT: return splat(writer, call->subject->count, arguments[0]);
    case IR_LOAD:
    case IR_STORE: return write_access(call);
    case IR_STREAM:
        llvm_do(writer, "store %s %s, ptr %s, align %d, !nontemporal !0", arguments[1].type,
                arguments[1].name, arguments[0].name, (int)call->subject->bytes);
        return NOTHING;
    case IR_SHUFFLE: return write_shuffle(call);
    case IR_LANE: return extract(call, arguments[0], arguments[1].name);
    case IR_SUM_LANES:
    case IR_MAX_LANES: return write_reduction(call);
    case IR_PREFETCH: return write_prefetch(call, "3");
    case IR_PREFETCH_L2: return write_prefetch(call, "2");
    case IR_ATOMIC_ADD:
    case IR_ATOMIC_LOAD:
    case IR_ATOMIC_EXCHANGE: return write_atomic(call);
    case IR_FENCE:
        return IS_X86 ? llvm_intrinsic(writer, NULL, "x86.sse.sfence", 0, NULL) : NOTHING;
    case IR_PAUSE:
        return IS_X86 ? llvm_intrinsic(writer, NULL, "x86.sse2.pause", 0, NULL) : NOTHING;
    case IR_HAS_AVX512: return write_cpu_test(writer, TARGET_AVX512);
    case IR_HAS_AVX2: return write_cpu_test(writer, TARGET_AVX2);
    default: return write_masked(call);
    }
}

LlvmValue llvm_builtin(LlvmWriter *writer, const IrExpression *call) {
    LlvmValue *arguments = NEW_ARRAY(writer->ctx, LlvmValue, call->count);
    const IrType *subject = call->type;
    for (int i = 0; i < call->count; i++) {
        arguments[i] = llvm_value(writer, call->operands[i]);
        if (call->operands[i]->type->kind == IR_TYPE_VECTOR) subject = call->operands[i]->type;
    }
    return write_call(&(Call){writer, call, subject, arguments});
}
