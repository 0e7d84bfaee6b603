/* Apart from harness.c, so that tests of the symbolic layer link no back end. */
#include "tests/support/harness.h"

#include "tests/support/naive.h"

#include <string.h>

const Kernel *harness_bind(Context *ctx, const Kernel *kernel, const char *bound) {
    Bindings bindings = {0};
    for (int i = 0; i < kernel->sizes.count; i++) {
        double value = 0;
        if (setting_of(bound, kernel->sizes.items[i]->name, &value))
            PUSH(ctx, bindings, (Binding){kernel->sizes.items[i]->name, (int64_t)value});
    }
    return bindings.count > 0 ? kernel_bind(ctx, kernel, &bindings) : kernel;
}

const Kernel *harness_kernel(Context *ctx, const char *text, const char *name, const char *bound) {
    const Program *program =
        program_parse(ctx, source_decode(ctx, "test.sb", (Bytes){text, strlen(text)}));
    return harness_bind(ctx, program_kernel(ctx, program, name), bound);
}
