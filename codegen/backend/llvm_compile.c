/* Takes a module through LLVM, in a context of its own: parse, verify, optimize, emit. */
#include "codegen/backend/llvm.h"
#include "codegen/backend/llvm_library.h"
#include "codegen/ir/tree.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* ThreadSanitizer sees a kernel's calls of the C library, so it has to see its atomics too. */
#ifdef __SANITIZE_THREAD__
#define LAST_PASSES ",function(tsan)"
#else
#define LAST_PASSES ""
#endif

/* Generators have blocked and vectorized all but a user's own formulas. What is left is to inline,
 * to get locals into registers and to tidy up, once each, where default<O2> does so many times. */
static const char INLINING[] =
    "function(sroa,early-cse,simplifycfg),ipsccp,cgscc(inline,function-attrs),globaldce,"
    "function(sroa)";
static const char TIDYING[] =
    "function(instcombine<no-verify-fixpoint>,simplifycfg,loop-mssa(loop-rotate,licm),"
    "loop(indvars,loop-deletion,loop-unroll-full),sroa,early-cse<memssa>,"
    "instcombine<no-verify-fixpoint>,simplifycfg,loop-vectorize<interleave-forced-only>,"
    "simplifycfg)" LAST_PASSES;

typedef struct LlvmJob {
    const Llvm *llvm;
    const char *assembly;
    void (*emit)(struct LlvmJob *job);
    pthread_t thread;
    bool has_thread;
    LlvmProblem problem;
    char *message;
    char *triple;
    LLVMContextRef context;
    LLVMModuleRef module; /* dies with the context */
    LLVMTargetMachineRef machine;
    char *output; /* from malloc, with a zero after it */
    size_t length;
} LlvmJob;

static bool check(LlvmJob *job, LLVMBool failed) {
    return llvm_check_status(job->llvm, &job->problem, failed, &job->message);
}

static bool parse(LlvmJob *job) {
    const Llvm *llvm = job->llvm;
    LLVMMemoryBufferRef buffer = llvm->CreateMemoryBufferWithMemoryRangeCopy(
        job->assembly, strlen(job->assembly), "symblock");
    return check(job, llvm->ParseIRInContext(job->context, buffer, &job->module, &job->message)) &&
           check(job, llvm->VerifyModule(job->module, LLVMReturnStatusAction, &job->message));
}

/* The machine is the plainest of its kind: each function names the features that it uses. */
static bool choose_machine(LlvmJob *job) {
    const Llvm *llvm = job->llvm;
    LLVMTargetRef target = NULL;
    if (!check(job, llvm->GetTargetFromTriple(job->triple, &target, &job->message))) return false;
    job->machine = llvm->CreateTargetMachine(target, job->triple, "", "", LLVMCodeGenLevelDefault,
                                             LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMTargetDataRef layout = llvm->CreateTargetDataLayout(job->machine);
    llvm->SetTarget(job->module, job->triple);
    llvm->SetModuleDataLayout(job->module, layout);
    llvm->DisposeTargetData(layout);
    return true;
}

static bool run_passes(LlvmJob *job, const char *passes) {
    const Llvm *llvm = job->llvm;
    LLVMPassBuilderOptionsRef options = llvm->CreatePassBuilderOptions();
    LLVMErrorRef error = llvm->RunPasses(job->module, passes, job->machine, options);
    llvm->DisposePassBuilderOptions(options);
    return llvm_check_error(llvm, &job->problem, error);
}

/* Later passes skip these, and their instructions are chosen the quick way. */
static void spare_bookkeeping(LlvmJob *job) {
    const Llvm *llvm = job->llvm;
    const LLVMAttributeIndex whole = (LLVMAttributeIndex)LLVMAttributeFunctionIndex;
    unsigned kind = llvm->GetEnumAttributeKindForName("optnone", strlen("optnone"));
    for (LLVMValueRef f = llvm->GetFirstFunction(job->module); f; f = llvm->GetNextFunction(f))
        if (llvm->GetStringAttributeAtIndex(f, whole, LLVM_BOOKKEEPING, strlen(LLVM_BOOKKEEPING)))
            llvm->AddAttributeAtIndex(f, whole, llvm->CreateEnumAttribute(job->context, kind, 0));
}

static bool optimize(LlvmJob *job) {
    if (!run_passes(job, INLINING)) return false;
    spare_bookkeeping(job);
    return run_passes(job, TIDYING);
}

static void keep(LlvmJob *job, const char *bytes, size_t length) {
    job->length = length;
    job->output = calloc(length + 1, 1);
    if (job->output) memcpy(job->output, bytes, length);
}

static void emit_text(LlvmJob *job) {
    char *text = job->llvm->PrintModuleToString(job->module);
    keep(job, text, strlen(text));
    job->llvm->DisposeMessage(text);
}

static void emit_object(LlvmJob *job) {
    const Llvm *llvm = job->llvm;
    LLVMMemoryBufferRef buffer = NULL;
    if (check(job, llvm->TargetMachineEmitToMemoryBuffer(job->machine, job->module, LLVMObjectFile,
                                                         &job->message, &buffer)))
        keep(job, llvm->GetBufferStart(buffer), llvm->GetBufferSize(buffer));
    llvm->DisposeMemoryBuffer(buffer);
}

static void *run(void *data) {
    LlvmJob *job = data;
    const Llvm *llvm = job->llvm;
    job->triple = llvm->GetDefaultTargetTriple();
    job->context = llvm->ContextCreate();
    if (parse(job) && choose_machine(job) && optimize(job)) job->emit(job);
    llvm->ContextDispose(job->context);
    llvm->DisposeTargetMachine(job->machine);
    llvm->DisposeMessage(job->triple);
    return NULL;
}

/* The caller takes the first job, and any whose thread does not start. */
static void run_all(LlvmJob *jobs, int count) {
    llvm_enter();
    for (LlvmJob *job = jobs + 1; job < jobs + count; job++)
        job->has_thread = pthread_create(&job->thread, NULL, run, job) == 0;
    for (LlvmJob *job = jobs; job < jobs + count; job++) {
        if (job->has_thread)
            pthread_join(job->thread, NULL);
        else
            run(job);
    }
    llvm_leave();
}

static void release_output(void *job) {
    free(((LlvmJob *)job)->output);
}

static LlvmObjects compile(Context *ctx, LlvmTexts texts, void (*emit)(LlvmJob *job)) {
    LlvmJob *jobs = NEW_ARRAY(ctx, LlvmJob, texts.count);
    for (int i = 0; i < texts.count; i++) {
        jobs[i] = (LlvmJob){llvm_library(ctx), texts.items[i], emit};
        context_own(ctx, &jobs[i], release_output);
    }
    run_all(jobs, texts.count);
    LlvmObjects outputs = {NEW_ARRAY(ctx, Bytes, texts.count), 0, texts.count};
    for (const LlvmJob *job = jobs; job < jobs + texts.count; job++) {
        if (job->problem.failed)
            fail(ctx, FAILURE_INTERNAL, "LLVM refused the module: %s", job->problem.message);
        if (!job->output) fail(ctx, FAILURE_MEMORY, "out of memory");
        outputs.items[outputs.count++] = (Bytes){job->output, job->length};
    }
    return outputs;
}

LlvmObjects llvm_objects(IrModule *module, LlvmUse use, int most_parts) {
    return compile(ir_context(module), llvm_assembly(module, use, most_parts), emit_object);
}

Bytes ir_to_object(IrModule *module) {
    return *llvm_objects(module, LLVM_FOR_LINKER, 1).items;
}

const char *ir_to_llvm_text(IrModule *module) {
    LlvmTexts texts = llvm_assembly(module, LLVM_FOR_LINKER, 1);
    return compile(ir_context(module), texts, emit_text).items->bytes;
}
