/* The kernels that a command line asks for; declared in command.h. */
#include "runtime/cli/command.h"
#include "runtime/request.h"

static const Program *load_program(Context *ctx, const Invocation *call) {
    return program_parse(ctx, request_read_source(ctx, call->arguments.items[0]));
}

Kernels load_kernels(Context *ctx, const Invocation *call) {
    const Program *program = load_program(ctx, call);
    Kernels kernels = {0};
    if (call->kernel)
        PUSH(ctx, kernels, program_kernel(ctx, program, call->kernel));
    else
        for (int i = 0; i < program->kernels.count; i++)
            PUSH(ctx, kernels, program->kernels.items[i]);
    return request_bind_all(ctx, &kernels, &call->sizes);
}

const Kernel *load_kernel(Context *ctx, const Invocation *call) {
    const Kernel *kernel = program_kernel(ctx, load_program(ctx, call), call->kernel);
    return request_bind(ctx, kernel, &call->sizes);
}
