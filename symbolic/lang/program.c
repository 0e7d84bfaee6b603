#include "symbolic/lang/program.h"

#include "symbolic/base/text.h"
#include "symbolic/lang/checker.h"

#include <string.h>

const Program *program_parse(Context *ctx, const Source *source) {
    const Syntax *file = syntax_parse(ctx, source);
    Program *program = NEW(ctx, Program);
    program->source = source;
    Table names = {0};
    int work = 0;
    for (int i = 0; i < file->children.count; i++) {
        Syntax *syntax = child(file, i);
        void **twin = table_slot(ctx, &names, syntax->name, strlen(syntax->name));
        if (*twin)
            fail_at(ctx, FAILURE_INPUT, syntax->place, "a kernel '%s' already starts on line %d",
                    syntax->name, place_line(((const Syntax *)*twin)->place));
        *twin = syntax;
        PUSH(ctx, program->kernels, check_kernel(ctx, syntax, NULL, &work));
    }
    return program;
}

const Kernel *program_kernel(Context *ctx, const Program *program, const char *name) {
    for (int i = 0; i < program->kernels.count; i++) {
        const Kernel *kernel = program->kernels.items[i];
        if (name ? strcmp(kernel->name, name) == 0 : program->kernels.count == 1) return kernel;
    }
    Text names = {.ctx = ctx};
    for (int i = 0; i < program->kernels.count; i++)
        text_add(&names, "%s%s", i == 0 ? "" : ", ", program->kernels.items[i]->name);
    if (name)
        fail(ctx, FAILURE_INPUT, "%s has no kernel '%s'; it has %s", program->source->name, name,
             text_string(&names));
    fail(ctx, FAILURE_INPUT, "%s has several kernels; choose one of %s", program->source->name,
         text_string(&names));
}

const Kernel *kernel_bind(Context *ctx, const Kernel *kernel, const Bindings *bindings) {
    Bindings all = {0};
    for (int i = 0; i < kernel->bound.count; i++) PUSH(ctx, all, kernel->bound.items[i]);
    for (int i = 0; bindings && i < bindings->count; i++) PUSH(ctx, all, bindings->items[i]);
    return check_kernel(ctx, kernel->syntax, &all, &(int){0});
}
