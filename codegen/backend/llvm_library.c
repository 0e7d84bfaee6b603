#include "codegen/backend/llvm_library.h"

#include "codegen/ir/ir.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define QUOTED(word) #word
#define EXPANDED(macro) QUOTED(macro)
#define MAJOR EXPANDED(LLVM_VERSION_MAJOR)

static const char *const FILES[] = {
    "libLLVM.so." MAJOR "." EXPANDED(LLVM_VERSION_MINOR),
    "libLLVM-" MAJOR ".so",
    "/usr/lib/llvm-" MAJOR "/lib/libLLVM.so",
    "/usr/lib64/llvm" MAJOR "/lib64/libLLVM.so",
};

static const char *const INITIALIZERS[] = {
    EXPANDED(LLVM_NATIVE_TARGETINFO),
    EXPANDED(LLVM_NATIVE_TARGET),
    EXPANDED(LLVM_NATIVE_TARGETMC),
    EXPANDED(LLVM_NATIVE_ASMPRINTER),
};

static const struct {
    const char *name;
    size_t offset;
} FUNCTIONS[] = {
#define LLVM_ENTRY(name) {"LLVM" #name, offsetof(Llvm, name)},
    LLVM_FUNCTIONS(LLVM_ENTRY)
#undef LLVM_ENTRY
};

static pthread_rwlock_t in_use = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static Llvm library;
static bool is_loaded;

void llvm_enter(void) {
    pthread_rwlock_rdlock(&in_use);
}

void llvm_leave(void) {
    pthread_rwlock_unlock(&in_use);
}

static void before_fork(void) {
    pthread_rwlock_wrlock(&in_use);
}

/* The threads that waited for the lock are gone. */
static void in_child(void) {
    in_use = (pthread_rwlock_t)PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
}

/* Registered first, so a fork takes this lock last: callers may hold locks of their own. */
__attribute__((constructor(101))) static void watch_forks(void) {
    pthread_atfork(before_fork, llvm_leave, in_child);
}

static bool complain(LlvmProblem *problem, const char *message) {
    if (!problem->failed) snprintf(problem->message, sizeof problem->message, "%s", message);
    problem->failed = true;
    return false;
}

bool llvm_check_error(const Llvm *llvm, LlvmProblem *problem, LLVMErrorRef error) {
    if (!error) return !problem->failed;
    char *message = llvm->GetErrorMessage(error);
    complain(problem, message);
    llvm->DisposeErrorMessage(message);
    return false;
}

bool llvm_check_status(const Llvm *llvm, LlvmProblem *problem, LLVMBool failed, char **message) {
    if (failed) complain(problem, *message ? *message : "no reason given");
    llvm->DisposeMessage(*message);
    *message = NULL;
    return !problem->failed;
}

static void *open_library(LlvmProblem *problem) {
    const char *chosen = secure_getenv("SYMBLOCK_LLVM");
    if (chosen && !*chosen) chosen = NULL;
    for (int i = 0; i < (chosen ? 1 : COUNT_OF(FILES)); i++) {
        void *handle = dlopen(chosen ? chosen : FILES[i], RTLD_LAZY | RTLD_LOCAL);
        if (handle) return handle;
        complain(problem, dlerror());
    }
    return NULL;
}

static bool find(void *handle, const char *name, void *function, LlvmProblem *problem) {
    void *address = dlsym(handle, name);
    memcpy(function, (const void *)&address, sizeof address);
    return address || complain(problem, dlerror());
}

static bool load(LlvmProblem *problem) {
    void *handle = open_library(problem);
    if (!handle) return false;
    problem->failed = false;
    for (int i = 0; i < COUNT_OF(FUNCTIONS); i++)
        if (!find(handle, FUNCTIONS[i].name, (char *)&library + FUNCTIONS[i].offset, problem))
            return false;
    unsigned major = 0;
    library.GetVersion(&major, NULL, NULL);
    if (major != LLVM_VERSION_MAJOR) return complain(problem, "that library is another version");
    for (int i = 0; i < COUNT_OF(INITIALIZERS); i++) {
        void (*initialize)(void) = NULL;
        if (!find(handle, INITIALIZERS[i], (void *)&initialize, problem)) return false;
        initialize();
    }
    return true;
}

const Llvm *llvm_library(Context *ctx) {
    LlvmProblem problem = {0};
    llvm_enter();
    pthread_mutex_lock(&loading);
    if (!is_loaded) is_loaded = load(&problem);
    pthread_mutex_unlock(&loading);
    llvm_leave();
    if (problem.failed)
        fail(ctx, FAILURE_UNAVAILABLE,
             "cannot load LLVM " MAJOR " (%s); install libllvm" MAJOR
             ", or set SYMBLOCK_LLVM to the path of its libLLVM",
             problem.message);
    return &library;
}

const char *ir_llvm_version(Context *ctx) {
    unsigned major = 0, minor = 0, patch = 0;
    llvm_library(ctx)->GetVersion(&major, &minor, &patch);
    return string_format(ctx, "%u.%u.%u", major, minor, patch);
}
