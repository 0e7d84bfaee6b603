#include "runtime/api/status.h"

#include "codegen/compile.h"

#include <stdio.h>

#define SAME_NUMBER(name) _Static_assert((int)SYMBLOCK_##name == (int)KERNEL_##name, #name)
SAME_NUMBER(OK);
SAME_NUMBER(SINGULAR);
SAME_NUMBER(INDEFINITE);
SAME_NUMBER(BAD_SIZE);
SAME_NUMBER(BROKEN_ASSUMPTION);
SAME_NUMBER(BAD_LEADING_DIMENSION);
SAME_NUMBER(OVERLAP);
SAME_NUMBER(NO_MEMORY);
SAME_NUMBER(NULL_OPERAND);

#define QUOTED(token) #token
#define DOTTED(major, minor, patch) QUOTED(major) "." QUOTED(minor) "." QUOTED(patch)

const char *symblock_version(void) {
    return DOTTED(SYMBLOCK_VERSION_MAJOR, SYMBLOCK_VERSION_MINOR, SYMBLOCK_VERSION_PATCH);
}

const char *symblock_status_string(int status) {
    switch (status) {
    case SYMBLOCK_OK: return "done";
    case SYMBLOCK_SINGULAR: return "a matrix to solve with is singular";
    case SYMBLOCK_INDEFINITE: return "a matrix that must be positive definite is not";
    case SYMBLOCK_BAD_SIZE: return "a size or an extent is negative or too large";
    case SYMBLOCK_BROKEN_ASSUMPTION: return "the sizes break an assumption of the kernel";
    case SYMBLOCK_BAD_LEADING_DIMENSION: return "a leading dimension is too small or too large";
    case SYMBLOCK_OVERLAP: return "an output overlaps another operand";
    case SYMBLOCK_NO_MEMORY: return "out of memory";
    case SYMBLOCK_NULL_OPERAND: return "an operand that is not empty is NULL";
    case SYMBLOCK_BAD_INPUT: return "a program, file, option or argument is at fault";
    case SYMBLOCK_PAST_LIMIT: return "the input is past a limit";
    case SYMBLOCK_UNAVAILABLE: return "this machine lacks something that is needed";
    case SYMBLOCK_INTERNAL_ERROR: return "a fault in symblock itself";
    default: return "unknown status";
    }
}

void report_success(symblock_error *error) {
    if (!error) return;
    error->status = SYMBLOCK_OK;
    error->message[0] = '\0';
}

bool report(symblock_error *error, int status, const char *format, ...) {
    if (!error) return false;
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

bool attempt(Context *ctx, void (*body)(Context *ctx, void *data), void *data,
             symblock_error *error) {
    static const int STATUS_OF[] = {
        [FAILURE_INPUT] = SYMBLOCK_BAD_INPUT,         [FAILURE_LIMIT] = SYMBLOCK_PAST_LIMIT,
        [FAILURE_MEMORY] = SYMBLOCK_NO_MEMORY,        [FAILURE_UNAVAILABLE] = SYMBLOCK_UNAVAILABLE,
        [FAILURE_INTERNAL] = SYMBLOCK_INTERNAL_ERROR,
    };
    if (!ctx) return report(error, SYMBLOCK_NO_MEMORY, "out of memory");
    Failure failure = context_try(ctx, body, data);
    if (failure) return report(error, STATUS_OF[failure], "%s", context_message(ctx));
    report_success(error);
    return true;
}

bool attempt_in_scratch(void (*body)(Context *ctx, void *data), void *data, symblock_error *error) {
    Context *ctx = context_new();
    bool done = attempt(ctx, body, data, error);
    context_free(ctx);
    return done;
}
