/* Where symblock keeps a user's files, by the XDG Base Directory Specification. */
#ifndef RUNTIME_FOLDERS_H
#define RUNTIME_FOLDERS_H

#include "symbolic/base/context.h"

/* symblock's own folder for caches, or for data. It may not exist yet; NULL without a home. */
const char *folder_for_cache(Context *ctx);
const char *folder_for_data(Context *ctx);
/* Makes the folder and those above it, or fails naming the one that cannot be made. */
void folder_make(Context *ctx, const char *path);

#endif
