#include "runtime/verbose.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void verbose(const char *format, ...) {
    const char *level = getenv("SYMBLOCK_VERBOSE");
    if (!level || !*level || strcmp(level, "0") == 0) return;
    char line[1024]; /* written in one piece, so that threads do not interleave */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "symblock: %s\n", line);
}

static bool notices_enabled;

void notices_enable(void) {
    notices_enabled = true;
}

void notice(const char *message) {
    if (notices_enabled)
        fprintf(stderr, "symblock: %s\n", message);
    else
        verbose("%s", message);
}
