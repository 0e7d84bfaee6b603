/* LLVM's C API, loaded on first use. Its symbols stay out of the process's global scope. */
#ifndef CODEGEN_BACKEND_LLVM_LIBRARY_H
#define CODEGEN_BACKEND_LLVM_LIBRARY_H

#include "symbolic/base/context.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <llvm-c/IRReader.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Transforms/PassBuilder.h>

// clang-format off
#define LLVM_FUNCTIONS(X)                                                                          \
    X(GetVersion) X(DisposeMessage) X(GetErrorMessage) X(DisposeErrorMessage) X(ConsumeError)      \
    X(ContextCreate) X(ContextDispose) X(ContextSetDiscardValueNames) X(ParseIRInContext)          \
    X(VerifyModule) X(PrintModuleToString) X(CreateMemoryBufferWithMemoryRangeCopy)                \
    X(GetBufferStart) X(GetBufferSize) X(DisposeMemoryBuffer) X(GetDefaultTargetTriple)            \
    X(GetTargetFromTriple) X(CreateTargetMachine) X(DisposeTargetMachine) X(SetTarget)             \
    X(CreateTargetDataLayout) X(SetModuleDataLayout) X(DisposeTargetData)                          \
    X(CreatePassBuilderOptions) X(DisposePassBuilderOptions) X(RunPasses)                          \
    X(TargetMachineEmitToMemoryBuffer) X(OrcCreateLLJIT) X(OrcDisposeLLJIT)                        \
    X(OrcLLJITGetExecutionSession) X(OrcExecutionSessionSetErrorReporter)                          \
    X(OrcLLJITGetMainJITDylib) X(OrcJITDylibCreateResourceTracker) X(OrcResourceTrackerRemove)     \
    X(OrcReleaseResourceTracker) X(OrcLLJITAddObjectFileWithRT) X(OrcLLJITLookup)                  \
    X(OrcAbsoluteSymbols) X(OrcJITDylibDefine)                                                     \
    X(OrcDisposeMaterializationUnit) X(OrcCreateCustomCAPIDefinitionGenerator)                     \
    X(OrcJITDylibAddGenerator) X(OrcSymbolStringPoolEntryStr) X(OrcRetainSymbolStringPoolEntry) \
    X(GetFirstFunction) X(GetNextFunction) X(GetStringAttributeAtIndex) X(AddAttributeAtIndex)     \
    X(GetEnumAttributeKindForName) X(CreateEnumAttribute)
// clang-format on

/* Each function under its name without "LLVM". */
typedef struct {
#define LLVM_FIELD(name) __typeof__(LLVM##name) *(name);
    LLVM_FUNCTIONS(LLVM_FIELD)
#undef LLVM_FIELD
} Llvm;

/* Fails as FAILURE_UNAVAILABLE; a later call tries again. */
const Llvm *llvm_library(Context *ctx);

/* Every use of LLVM lies between these two, and nothing there may call `fail`. Threads enter side
 * by side, but a fork waits until all have left, so a child never inherits one of LLVM's locks. */
void llvm_enter(void);
void llvm_leave(void);

/* The first complaint of LLVM's, kept until it is safe to fail. */
typedef struct {
    bool failed;
    char message[512];
} LlvmProblem;

/* Each consumes what LLVM gave, and returns whether all is still well. */
bool llvm_check_error(const Llvm *llvm, LlvmProblem *problem, LLVMErrorRef error);
bool llvm_check_status(const Llvm *llvm, LlvmProblem *problem, LLVMBool failed, char **message);

#endif
