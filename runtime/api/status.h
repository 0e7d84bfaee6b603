/* The border between the compiler's failures and the library's statuses. */
#ifndef RUNTIME_API_STATUS_H
#define RUNTIME_API_STATUS_H

#include "symblock.h"
#include "symbolic/base/context.h"

void report_success(symblock_error *error);
/* Fills in the error, if there is one to fill, and returns false. */
bool report(symblock_error *error, int status, const char *format, ...) PRINTF_LIKE(3, 4);

/* Runs body in the context, which is NULL for lack of memory, and reports how that ended. */
bool attempt(Context *ctx, void (*body)(Context *ctx, void *data), void *data,
             symblock_error *error);
/* Likewise in a context that ends with the body. */
bool attempt_in_scratch(void (*body)(Context *ctx, void *data), void *data, symblock_error *error);

#endif
