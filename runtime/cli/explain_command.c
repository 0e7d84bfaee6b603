#include "runtime/cli/command.h"
#include "runtime/host.h"

#include <stdio.h>
#include <string.h>

static ExitStatus explain(Context *ctx, Invocation *call) {
    const Kernel *kernel = load_kernel(ctx, call);
    CodegenOptions options = host_options(ctx, &call->codegen);
    const char *plan = explain_kernel(ctx, kernel, &options, call->json);
    size_t length = strlen(plan);
    printf("%s%s", plan, length && plan[length - 1] == '\n' ? "" : "\n");
    return EXIT_DONE;
}

const Command EXPLAIN_COMMAND = {
    .name = "explain",
    .arguments = "FILE",
    .summary = "print the plan: leaves, schemes, flops, workspace and error bound",
    .details =
        "The plan is the one that 'symblock run' would use on this machine, with its stored\n"
        "tuning and registered schemes. Bind sizes with --size to get figures.\n",
    .min_arguments = 1,
    .max_arguments = 1,
    .shared = SHARED_KERNEL | SHARED_CODEGEN | SHARED_JSON,
    .run = explain,
};
