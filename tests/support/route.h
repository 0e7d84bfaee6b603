/* Turns a module of kernel IR into functions of this process, by any of the routes. */
#ifndef TESTS_SUPPORT_ROUTE_H
#define TESTS_SUPPORT_ROUTE_H

#include "runtime/jit/jit.h"
#include "tests/support/harness.h"

typedef struct Loaded Loaded;

/* The code lives as long as the module's context. All routes but the JIT treat warnings as errors,
 * and link in the C text `companion` unless it is NULL. */
const Loaded *route_load(IrModule *module, Route route, const char *companion);
/* Fails if there is no such export. */
JitFunction *route_function(const Loaded *loaded, const char *name);
/* How many routes are worth taking. Under the sanitizers the first two, one for each back end,
 * show all that the others would. */
Route route_count(void);
/* Such as "C under GCC". */
const char *route_name(Route route);

#endif
