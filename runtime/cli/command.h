/* The frame of the command line. A command is one constant Command in NAME_command.c, listed in
 * main.c. The frame parses its options, answers --help, and turns a failure into a message on
 * stderr and an exit status. */
#ifndef RUNTIME_CLI_COMMAND_H
#define RUNTIME_CLI_COMMAND_H

#include "codegen/compile.h"

typedef enum { EXIT_DONE = 0, EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2 } ExitStatus;

typedef struct {
    const char *name;  /* "output", for --output; NULL ends a table */
    const char *value; /* "FILE" in the help; NULL for a flag; "a|b|c" allows just those words */
    const char *help;
    char letter; /* 'o' for -o, or 0 */
} Option;

/* Groups of the options that commands share. */
enum {
    SHARED_KERNEL = 1,  /* --kernel, --size */
    SHARED_CODEGEN = 2, /* --type, --layout, --scheme, --leaf, --target, --threads, ... */
    SHARED_JSON = 4,    /* --json */
};

typedef struct Invocation Invocation;

enum { ANY_NUMBER = -1 };

typedef struct {
    const char *name;
    const char *arguments; /* for the usage line: "FILE -o OUT" */
    const char *summary;   /* one line, in lower case */
    const char *details;   /* lines for --help, each ended by \n; may be NULL */
    int min_arguments, max_arguments;
    unsigned shared;
    const Option *options; /* its own; may be NULL */
    ExitStatus (*run)(Context *ctx, Invocation *call);
} Command;

typedef struct {
    const Option *option;
    const char *value; /* "" for a flag */
} Setting;

/* A parsed command line. */
struct Invocation {
    const Command *command;
    LIST(const char *) arguments; /* the words after the command that are no options */
    LIST(Setting) settings;
    const char *kernel; /* NULL if not named */
    Bindings sizes;
    CodegenOptions codegen; /* only what the user asked; runtime/host.h adds this machine's part */
    bool json;
    bool misused; /* the failure under way is one of usage */
};

/* Runs a command on the words after its name. */
ExitStatus command_main(const Command *command, int count, char **words);
/* Ends the command with EXIT_BAD_USAGE, where `fail` would give EXIT_BAD_INPUT. */
_Noreturn void fail_usage(Context *ctx, Invocation *call, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The last value given to an option: "" for a flag, NULL if it was not given. */
const char *option_value(const Invocation *call, const char *name);
/* The place of that value among the option's "a|b|c"; 0 if it was not given. */
int option_choice(const Invocation *call, const char *name);
/* That value as an integer from low to high; fallback if it was not given. */
int64_t option_integer(Context *ctx, Invocation *call, const char *name, int64_t low, int64_t high,
                       int64_t fallback);

/* From the file that the first argument names: the kernel of --kernel, or else all, bound to
 * --size. Fails on a size that none of them has. */
Kernels load_kernels(Context *ctx, const Invocation *call);
/* Likewise, but a file of several kernels needs --kernel. */
const Kernel *load_kernel(Context *ctx, const Invocation *call);

#endif
