#include "runtime/cli/command.h"

#include "runtime/cli/shared_options.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 30 };

static const Option HELP = {"help", NULL, "print this help", 'h'};

typedef struct {
    Invocation call;
    char **word, **end; /* what is still to be parsed */
    Options options;
    ExitStatus status;
} Frame;

void fail_usage(Context *ctx, Invocation *call, const char *format, ...) {
    Text message = {.ctx = ctx};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&message, format, arguments);
    va_end(arguments);
    call->misused = true;
    fail(ctx, FAILURE_INPUT, "%s", text_string(&message));
}

static const Setting *last_setting(const Invocation *call, const char *name) {
    for (int i = call->settings.count - 1; i >= 0; i--)
        if (strcmp(call->settings.items[i].option->name, name) == 0)
            return &call->settings.items[i];
    return NULL;
}

const char *option_value(const Invocation *call, const char *name) {
    const Setting *setting = last_setting(call, name);
    return setting ? setting->value : NULL;
}

/* The place of a word in "a|b|c", or -1. */
static int place_among(const char *choices, const char *word) {
    for (int place = 0;; place++) {
        size_t length = strcspn(choices, "|");
        if (strlen(word) == length && strncmp(choices, word, length) == 0) return place;
        if (!choices[length]) return -1;
        choices += length + 1;
    }
}

int option_choice(const Invocation *call, const char *name) {
    const Setting *setting = last_setting(call, name);
    return setting ? place_among(setting->option->value, setting->value) : 0;
}

int64_t option_integer(Context *ctx, Invocation *call, const char *name, int64_t low, int64_t high,
                       int64_t fallback) {
    const char *text = option_value(call, name);
    if (!text) return fallback;
    char *end = NULL;
    errno = 0;
    int64_t value = strtoll(text, &end, 10);
    if (errno || end == text || *end || value < low || value > high)
        fail_usage(ctx, call, "--%s takes a whole number from %lld to %lld, not '%s'", name,
                   (long long)low, (long long)high, text);
    return value;
}

/* Finds the option of "--name", "--name=value", "-l" or "-lvalue", and any value in the word. */
static Setting match_option(Context *ctx, Frame *frame, const char *word) {
    size_t length = strcspn(word + 2, "=");
    for (int i = 0; i < frame->options.count; i++) {
        const Option *option = frame->options.items[i];
        if (word[1] == option->letter) return (Setting){option, word[2] ? word + 2 : NULL};
        if (word[1] == '-' && strlen(option->name) == length &&
            strncmp(option->name, word + 2, length) == 0)
            return (Setting){option, word[2 + length] ? word + 3 + length : NULL};
    }
    fail_usage(ctx, &frame->call, "there is no option %.*s", (int)length + 2, word);
}

static void parse_option(Context *ctx, Frame *frame, const char *word) {
    Invocation *call = &frame->call;
    Setting setting = match_option(ctx, frame, word);
    const Option *option = setting.option;
    if (!option->value) {
        if (setting.value) fail_usage(ctx, call, "--%s takes no value", option->name);
        setting.value = "";
    } else {
        if (!setting.value && frame->word < frame->end) setting.value = *frame->word++;
        if (!setting.value || !*setting.value)
            fail_usage(ctx, call, "--%s needs a value: %s", option->name, option->value);
        if (strchr(option->value, '|') && place_among(option->value, setting.value) < 0)
            fail_usage(ctx, call, "--%s takes %s, not '%s'", option->name, option->value,
                       setting.value);
    }
    PUSH(ctx, call->settings, setting);
}

static void parse_words(Context *ctx, Frame *frame) {
    bool options_ended = false;
    while (frame->word < frame->end && !option_value(&frame->call, HELP.name)) {
        const char *word = *frame->word++;
        if (options_ended || word[0] != '-' || !word[1])
            PUSH(ctx, frame->call.arguments, word);
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else
            parse_option(ctx, frame, word);
    }
}

static void print_help(const Frame *frame) {
    const Command *command = frame->call.command;
    printf("symblock %s: %s\n\nusage: symblock %s %s%s[OPTION...]\n\n", command->name,
           command->summary, command->name, command->arguments, *command->arguments ? " " : "");
    if (command->details) printf("%s\n", command->details);
    puts("options:");
    for (int i = 0; i < frame->options.count; i++) {
        const Option *option = frame->options.items[i];
        int width = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
        width += printf("--%s", option->name);
        if (option->value) width += printf(" %s", option->value);
        if (width + 2 > HELP_COLUMN) {
            putchar('\n');
            width = 0;
        }
        printf("%*s%s\n", HELP_COLUMN - width, "", option->help);
    }
}

static void parse_and_run(Context *ctx, void *data) {
    Frame *frame = data;
    Invocation *call = &frame->call;
    const Command *command = call->command;
    for (const Option *option = command->options; option && option->name; option++)
        PUSH(ctx, frame->options, option);
    shared_options_list(ctx, command->shared, &frame->options);
    PUSH(ctx, frame->options, &HELP);

    parse_words(ctx, frame);
    if (option_value(call, HELP.name)) {
        print_help(frame);
        return;
    }
    if (call->arguments.count < command->min_arguments)
        fail_usage(ctx, call, "expected %s", command->arguments);
    if (command->max_arguments != ANY_NUMBER && call->arguments.count > command->max_arguments)
        fail_usage(ctx, call, "unexpected argument '%s'",
                   call->arguments.items[command->max_arguments]);
    shared_options_apply(ctx, call);
    frame->status = command->run(ctx, call);
}

static ExitStatus report_failure(const Invocation *call, Failure failure, const char *message) {
    const char *name = call->command->name;
    fflush(stdout);
    if (call->misused) {
        fprintf(stderr, "symblock %s: %s\nTry 'symblock %s --help'.\n", name, message, name);
        return EXIT_BAD_USAGE;
    }
    /* Editors look for "file:line:column: error:" at the start of a line. */
    const char *prefix = strstr(message, ": error: ") ? "" : "symblock: error: ";
    if (failure == FAILURE_INTERNAL) prefix = "symblock: internal error: ";
    fprintf(stderr, "%s%s\n", prefix, message);
    return EXIT_BAD_INPUT;
}

ExitStatus command_main(const Command *command, int count, char **words) {
    Frame frame = {.call = {.command = command}, .word = words, .end = words + count};
    Context *ctx = context_new();
    if (!ctx) return report_failure(&frame.call, FAILURE_MEMORY, "out of memory");
    Failure failure = context_try(ctx, parse_and_run, &frame);
    if (failure) frame.status = report_failure(&frame.call, failure, context_message(ctx));
    context_free(ctx);
    return frame.status;
}
