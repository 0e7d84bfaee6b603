/* The one exception to the library's silence. */
#ifndef RUNTIME_VERBOSE_H
#define RUNTIME_VERBOSE_H

#include "symbolic/base/context.h"

/* Prints a line on stderr if the environment has SYMBLOCK_VERBOSE=1. */
void verbose(const char *format, ...) PRINTF_LIKE(1, 2);

/* Tells the user something that is no error: always in the command, which calls notices_enable
 * before it starts any thread, and in the library only as `verbose` does. */
void notice(const char *message);
void notices_enable(void);

#endif
