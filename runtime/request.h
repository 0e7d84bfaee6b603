/* What a user asks for, by name, turned into the compiler's terms. The command line and the library
 * both come through here, so they accept and refuse the same things. */
#ifndef RUNTIME_REQUEST_H
#define RUNTIME_REQUEST_H

#include "codegen/compile.h"

enum { MAX_THREADS = 1024 };

const Source *request_read_source(Context *ctx, const char *path);
const Source *request_source_of(Context *ctx, const char *text);

/* As kernel_bind, but fails on a name that is not a size of the kernel, or of any of them. */
const Kernel *request_bind(Context *ctx, const Kernel *kernel, const Bindings *sizes);
Kernels request_bind_all(Context *ctx, const Kernels *kernels, const Bindings *sizes);

/* Sets the scheme from "auto", "classical" or a SCHEME; NULL is "auto". */
void request_scheme(Context *ctx, CodegenOptions *options, const char *description);

#endif
