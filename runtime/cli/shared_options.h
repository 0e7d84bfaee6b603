/* The options that several commands take, and what they mean. */
#ifndef RUNTIME_CLI_SHARED_OPTIONS_H
#define RUNTIME_CLI_SHARED_OPTIONS_H

#include "runtime/cli/command.h"

typedef LIST(const Option *) Options;

/* Appends the options of these SHARED_ groups. */
void shared_options_list(Context *ctx, unsigned groups, Options *options);
/* Fills in call->kernel, sizes, codegen and json from call->settings. */
void shared_options_apply(Context *ctx, Invocation *call);

#endif
