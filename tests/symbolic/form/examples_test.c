#include "symbolic/form/form.h"
#include "tests/support/test.h"

#include <glob.h>

TEST(every_example_has_a_form_of_its_shape) {
    glob_t files;
    REQUIRE(ctx, glob(test_source_path(ctx, "examples/*.sb"), 0, NULL, &files) == 0, "no examples");
    for (size_t f = 0; f < files.gl_pathc; f++) {
        const Program *program = program_parse(ctx, source_read(ctx, files.gl_pathv[f], 1 << 20));
        for (int k = 0; k < program->kernels.count; k++) {
            const Kernel *kernel = program->kernels.items[k];
            Forms *forms = forms_new(ctx, kernel);
            for (int o = 0; o < kernel->operands.count; o++) {
                const Operand *operand = kernel->operands.items[o];
                if (!operand->result) continue;
                const Form *form = form_derive(forms, operand->result);
                form_support(forms, form);
                REQUIRE(ctx, facts_equal(ctx, kernel->facts, form->rows, operand->rows), "%s",
                        kernel->name);
            }
        }
    }
    globfree(&files);
}
