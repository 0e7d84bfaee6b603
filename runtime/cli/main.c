/* The symblock command: picks a command from the table. */
#include "runtime/cli/command.h"
#include "runtime/verbose.h"
#include "symblock.h"

#include <cblas.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

/* clang-format off */
extern const Command EMIT_COMMAND;
extern const Command RUN_COMMAND;
extern const Command BENCH_COMMAND;
extern const Command EXPLAIN_COMMAND;
extern const Command SHOW_COMMAND;
extern const Command PROVE_COMMAND;
extern const Command SCHEME_COMMAND;
extern const Command TUNE_COMMAND;

static const Command *const COMMANDS[] = {
    &EMIT_COMMAND,
    &RUN_COMMAND,
    &BENCH_COMMAND,
    &EXPLAIN_COMMAND,
    &SHOW_COMMAND,
    &PROVE_COMMAND,
    &SCHEME_COMMAND,
    &TUNE_COMMAND,
};
/* clang-format on */

static void print_overview(FILE *stream) {
    fputs("symblock compiles matrix formulas with block structure into fast kernels.\n\n"
          "usage: symblock COMMAND [ARGUMENT...] [OPTION...]\n"
          "       symblock --version\n\ncommands:\n",
          stream);
    for (int i = 0; i < COUNT_OF(COMMANDS); i++)
        fprintf(stream, "  %-9s%s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fputs("\n'symblock COMMAND --help' describes one.\n"
          "Exit status: 0 done, 1 bad input or a claim not proved, 2 bad usage.\n",
          stream);
}

static void print_llvm_version(Context *ctx, void *unused) {
    (void)unused;
    printf("LLVM %s\n", ir_llvm_version(ctx));
}

static ExitStatus print_version(void) {
    printf("symblock %s\n", symblock_version());
    Context *ctx = context_new();
    if (ctx && context_try(ctx, print_llvm_version, NULL))
        printf("LLVM is not available: %s\n", context_message(ctx));
    context_free(ctx);
    printf("BLAS: %s\n", openblas_get_config());
    printf("CPU target: %s\n", target_of_host()->name);
    return EXIT_DONE;
}

static ExitStatus start(const char *name, int count, char **words) {
    for (int i = 0; i < COUNT_OF(COMMANDS); i++)
        if (strcmp(name, COMMANDS[i]->name) == 0) return command_main(COMMANDS[i], count, words);
    fprintf(stderr, "symblock: there is no command '%s'\nTry 'symblock --help'.\n", name);
    return EXIT_BAD_USAGE;
}

static ExitStatus dispatch(int count, char **words) {
    if (count == 0) {
        print_overview(stderr);
        return EXIT_BAD_USAGE;
    }
    const char *first = words[0];
    if (strcmp(first, "--version") == 0) return print_version();
    if (strcmp(first, "help") != 0 && strcmp(first, "--help") != 0 && strcmp(first, "-h") != 0)
        return start(first, count - 1, words + 1);
    if (count > 1) return start(words[1], 1, (char *[]){"--help"});
    print_overview(stdout);
    return EXIT_DONE;
}

int main(int argc, char **argv) {
    notices_enable();
    ExitStatus status = dispatch(argc - 1, argv + 1);
    if (fflush(stdout) == 0 && !ferror(stdout)) return (int)status;
    fprintf(stderr, "symblock: error: cannot write the output: %s\n", strerror(errno));
    return EXIT_BAD_INPUT;
}
