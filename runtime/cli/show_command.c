#include "runtime/cli/command.h"
#include "symbolic/show/show.h"

#include <stdio.h>

/* Choices are in the order of ShowForm and ShowFormat. */
static const Option OPTIONS[] = {
    {"form", "hybrid|xi|sigma|entry|picture", "which notation (hybrid)"},
    {"order", "'q<s,t<r'", "arrange the form for this order of the cuts"},
    {"format", "text|latex|svg", "latex is for formulas, svg for pictures (text)"},
    {0},
};

static ExitStatus show(Context *ctx, Invocation *call) {
    ShowFormat format = (ShowFormat)option_choice(call, "format");
    ShowForm form = (ShowForm)option_choice(call, "form");
    if (format == SHOW_SVG && !option_value(call, "form")) form = SHOW_PICTURE;
    if (!show_supports(form, format))
        fail_usage(ctx, call, "pictures come as text or svg, and the other forms as text or latex");

    /* A document or an image holds one kernel; plain text can go on to the next. */
    const char *order = option_value(call, "order");
    Kernels kernels = {0};
    if (format == SHOW_TEXT && !order)
        kernels = load_kernels(ctx, call);
    else
        PUSH(ctx, kernels, load_kernel(ctx, call));
    for (int i = 0; i < kernels.count; i++)
        printf("%s%s", i ? "\n" : "", show_kernel(ctx, kernels.items[i], form, order, format));
    return EXIT_DONE;
}

const Command SHOW_COMMAND = {
    .name = "show",
    .arguments = "FILE",
    .summary = "print the generic form, which holds however the cuts fall",
    .details =
        "Shows each of the file's kernels, or the one of --kernel. LaTeX, SVG and --order are\n"
        "for one kernel at a time.\n",
    .min_arguments = 1,
    .max_arguments = 1,
    .shared = SHARED_KERNEL,
    .options = OPTIONS,
    .run = show,
};
