/* Each module gets an ORC session of its own, so freeing one leaves nothing behind. */
#include "runtime/jit/jit.h"

#include "codegen/backend/llvm.h"
#include "codegen/backend/llvm_library.h"
#include "codegen/ir/tree.h"

#include <dlfcn.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_THREADS = 8 };

typedef struct {
    const char *name;
    JitFunction *function;
} Export;

/* One block of memory: the exports' names follow them. */
struct JitCode {
    const Llvm *llvm;
    LlvmProblem problem;
    LLVMOrcLLJITRef session;
    LLVMOrcResourceTrackerRef tracker;
    JitFunction *unload;
    int export_count;
    Export exports[];
};

typedef LIST(const char *) SymbolNames;

/* Finds what the dynamic linker would bind here: the program's own definition first, then those of
 * the libraries that this one was loaded with. A linker may have dropped a library as unused. */
static void *find_extern(const char *name) {
    static const char *const LIBRARIES[] = {"libm.so.6", "libopenblas.so.0"};
    void *address = dlsym(RTLD_DEFAULT, name);
    for (int i = 0; !address && i < COUNT_OF(LIBRARIES); i++) {
        void *library = dlopen(LIBRARIES[i], RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
        if (!library) continue;
        address = dlsym(library, name);
        dlclose(library);
    }
    return address;
}

static LLVMErrorRef define_externs(LLVMOrcDefinitionGeneratorRef generator, void *data,
                                   LLVMOrcLookupStateRef *state, LLVMOrcLookupKind kind,
                                   LLVMOrcJITDylibRef library, LLVMOrcJITDylibLookupFlags flags,
                                   LLVMOrcCLookupSet wanted, size_t count) {
    (void)generator, (void)state, (void)kind, (void)flags;
    const Llvm *llvm = ((const JitCode *)data)->llvm;
    for (size_t i = 0; i < count; i++) {
        void *address = find_extern(llvm->OrcSymbolStringPoolEntryStr(wanted[i].Name));
        if (!address) continue;
        llvm->OrcRetainSymbolStringPoolEntry(wanted[i].Name);
        LLVMOrcCSymbolMapPair pair = {wanted[i].Name,
                                      {(uintptr_t)address, {LLVMJITSymbolGenericFlagsExported}}};
        LLVMOrcMaterializationUnitRef unit = llvm->OrcAbsoluteSymbols(&pair, 1);
        LLVMErrorRef error = llvm->OrcJITDylibDefine(library, unit);
        if (!error) continue;
        llvm->OrcDisposeMaterializationUnit(unit);
        return error;
    }
    return NULL;
}

static bool check(JitCode *code, LLVMErrorRef error) {
    return llvm_check_error(code->llvm, &code->problem, error);
}

/* ORC would print these. */
static void report(void *code, LLVMErrorRef error) {
    check(code, error);
}

static bool add_objects(JitCode *code, LlvmObjects objects) {
    const Llvm *llvm = code->llvm;
    if (!check(code, llvm->OrcCreateLLJIT(&code->session, NULL))) return false;
    llvm->OrcExecutionSessionSetErrorReporter(llvm->OrcLLJITGetExecutionSession(code->session),
                                              report, code);
    LLVMOrcJITDylibRef library = llvm->OrcLLJITGetMainJITDylib(code->session);
    llvm->OrcJITDylibAddGenerator(
        library, llvm->OrcCreateCustomCAPIDefinitionGenerator(define_externs, code, NULL));
    code->tracker = llvm->OrcJITDylibCreateResourceTracker(library);
    for (const Bytes *object = objects.items; object < objects.items + objects.count; object++) {
        LLVMMemoryBufferRef buffer =
            llvm->CreateMemoryBufferWithMemoryRangeCopy(object->bytes, object->length, "symblock");
        check(code, llvm->OrcLLJITAddObjectFileWithRT(code->session, code->tracker, buffer));
    }
    return !code->problem.failed;
}

static JitFunction *look_up(JitCode *code, const char *name) {
    LLVMOrcExecutorAddress address = 0;
    JitFunction *function = NULL;
    if (check(code, code->llvm->OrcLLJITLookup(code->session, &address, name)))
        memcpy((void *)&function, &address, sizeof function);
    return function;
}

/* As the object file spells them. */
static SymbolNames export_names(IrModule *module) {
    Context *ctx = ir_context(module);
    IrSymbols symbols = ir_reachable(module);
    SymbolNames names = {0};
    for (int i = 0; i < symbols.count; i++)
        if (symbols.items[i]->is_export)
            PUSH(ctx, names,
                 string_format(ctx, LLVM_EXPORT_PREFIX "%s", ir_spelling(ctx, symbols.items[i])));
    return names;
}

static JitCode *new_code(Context *ctx, SymbolNames names) {
    const Llvm *llvm = llvm_library(ctx);
    size_t bytes = sizeof(JitCode);
    for (int i = 0; i < names.count; i++) bytes += sizeof(Export) + strlen(names.items[i]) + 1;
    JitCode *code = calloc(bytes, 1);
    if (!code) fail(ctx, FAILURE_MEMORY, "out of memory");
    code->llvm = llvm;
    code->export_count = names.count;
    char *next = (char *)(code->exports + names.count);
    for (int i = 0; i < names.count; i++) {
        code->exports[i].name = next;
        next = stpcpy(next, names.items[i] + strlen(LLVM_EXPORT_PREFIX)) + 1;
    }
    return code;
}

static int compiling_threads(void) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return 1;
    return CPU_COUNT(&allowed) < MOST_THREADS ? CPU_COUNT(&allowed) : MOST_THREADS;
}

JitCode *jit_compile(IrModule *module) {
    Context *ctx = ir_context(module);
    LlvmObjects objects = llvm_objects(module, LLVM_FOR_THIS_PROCESS, compiling_threads());
    SymbolNames names = export_names(module);
    JitCode *code = new_code(ctx, names);
    llvm_enter();
    if (add_objects(code, objects)) code->unload = look_up(code, LLVM_UNLOAD);
    for (int i = 0; i < names.count && !code->problem.failed; i++)
        code->exports[i].function = look_up(code, names.items[i]);
    llvm_leave();
    if (!code->problem.failed) return code;
    LlvmProblem problem = code->problem;
    jit_free(code);
    fail(ctx, FAILURE_UNAVAILABLE, "cannot load the compiled code: %s", problem.message);
}

JitFunction *jit_lookup(const JitCode *code, const char *name) {
    for (int i = 0; i < code->export_count; i++)
        if (strcmp(code->exports[i].name, name) == 0) return code->exports[i].function;
    return NULL;
}

void jit_free(JitCode *code) {
    if (!code) return;
    const Llvm *llvm = code->llvm;
    if (code->unload) code->unload();
    llvm_enter();
    if (code->tracker) {
        llvm->ConsumeError(llvm->OrcResourceTrackerRemove(code->tracker));
        llvm->OrcReleaseResourceTracker(code->tracker);
    }
    if (code->session) llvm->ConsumeError(llvm->OrcDisposeLLJIT(code->session));
    llvm_leave();
    free(code);
}
