/* Takes a module through LLVM, in a context of its own: parse, verify, optimize, emit. */
#include "codegen/backend/llvm.h"
#include "codegen/backend/llvm_library.h"
#include "codegen/ir/tree.h"

#include <stdlib.h>
#include <string.h>

/* Generators have already blocked and vectorized their loops. What is left is to inline, to get
 * locals into registers, and to tidy up, which takes a fraction of the time of default<O2>. */
static const char PASSES[] =
    "function(sroa,early-cse,simplifycfg),ipsccp,cgscc(inline,function-attrs),globaldce,"
    "function(sroa,instsimplify,simplifycfg,loop-mssa(loop-rotate,licm),loop(loop-unroll-full),"
    "sroa,early-cse<memssa>,instcombine<no-verify-fixpoint>,simplifycfg)";

typedef struct {
    const Llvm *llvm;
    LlvmProblem problem;
    char *message;
    char *triple;
    LLVMContextRef context;
    LLVMModuleRef module; /* dies with the context */
    LLVMTargetMachineRef machine;
    char *output; /* from malloc, with a zero after it */
    size_t length;
} Job;

static bool check(Job *job, LLVMBool failed) {
    return llvm_check_status(job->llvm, &job->problem, failed, &job->message);
}

static bool parse(Job *job, const char *assembly) {
    const Llvm *llvm = job->llvm;
    LLVMMemoryBufferRef buffer =
        llvm->CreateMemoryBufferWithMemoryRangeCopy(assembly, strlen(assembly), "symblock");
    return check(job, llvm->ParseIRInContext(job->context, buffer, &job->module, &job->message)) &&
           check(job, llvm->VerifyModule(job->module, LLVMReturnStatusAction, &job->message));
}

/* The machine is the plainest of its kind: each function names the features that it uses. */
static bool choose_machine(Job *job) {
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

static bool optimize(Job *job) {
    const Llvm *llvm = job->llvm;
    LLVMPassBuilderOptionsRef options = llvm->CreatePassBuilderOptions();
    LLVMErrorRef error = llvm->RunPasses(job->module, PASSES, job->machine, options);
    llvm->DisposePassBuilderOptions(options);
    return llvm_check_error(llvm, &job->problem, error);
}

static void keep(Job *job, const char *bytes, size_t length) {
    job->length = length;
    job->output = calloc(length + 1, 1);
    if (job->output) memcpy(job->output, bytes, length);
}

static void emit_text(Job *job) {
    char *text = job->llvm->PrintModuleToString(job->module);
    keep(job, text, strlen(text));
    job->llvm->DisposeMessage(text);
}

static void emit_object(Job *job) {
    const Llvm *llvm = job->llvm;
    LLVMMemoryBufferRef buffer = NULL;
    if (check(job, llvm->TargetMachineEmitToMemoryBuffer(job->machine, job->module, LLVMObjectFile,
                                                         &job->message, &buffer)))
        keep(job, llvm->GetBufferStart(buffer), llvm->GetBufferSize(buffer));
    llvm->DisposeMemoryBuffer(buffer);
}

static Bytes compile(IrModule *module, LlvmUse use, void (*emit)(Job *job)) {
    Context *ctx = ir_context(module);
    const char *assembly = llvm_assembly(module, use);
    const Llvm *llvm = llvm_library(ctx);
    llvm_enter();
    Job job = {llvm, .triple = llvm->GetDefaultTargetTriple(), .context = llvm->ContextCreate()};
    if (parse(&job, assembly) && choose_machine(&job) && optimize(&job)) emit(&job);
    llvm->ContextDispose(job.context);
    llvm->DisposeTargetMachine(job.machine);
    llvm->DisposeMessage(job.triple);
    llvm_leave();
    if (job.problem.failed)
        fail(ctx, FAILURE_INTERNAL, "LLVM refused the module: %s", job.problem.message);
    return (Bytes){context_own(ctx, job.output, free), job.length};
}

Bytes llvm_object(IrModule *module, LlvmUse use) {
    return compile(module, use, emit_object);
}

Bytes ir_to_object(IrModule *module) {
    return llvm_object(module, LLVM_FOR_LINKER);
}

const char *ir_to_llvm_text(IrModule *module) {
    return compile(module, LLVM_FOR_LINKER, emit_text).bytes;
}
