/* The schemes that the user has registered for `auto`: a file NAME.scheme for each, in the
 * project's notation, in $XDG_DATA_HOME/symblock/schemes or else ~/.local/share/symblock/schemes.
 */
#ifndef RUNTIME_REGISTRY_H
#define RUNTIME_REGISTRY_H

#include "codegen/options.h"

enum { REGISTRY_MAX_SCHEMES = 64 };

typedef struct {
    const char *name, *path;
    SchemeLevels levels;
    const char *fault; /* why the file is refused; NULL if `levels` holds it */
} Registered;
typedef LIST(Registered) Registry;

/* In order of name; empty if there is no folder. Every file is checked anew. */
Registry registry_read(Context *ctx);
/* Appends to options->candidates. A damaged file is passed over, so that it breaks no build. */
void registry_add_candidates(Context *ctx, CodegenOptions *options);

/* A name to register a SCHEME under: for a file, its own without folder and extension. */
const char *registry_default_name(Context *ctx, const char *description);
/* Returns the path of the stored file. Fails if another scheme has the name. */
const char *registry_add(Context *ctx, const char *name, SchemeLevels levels);
/* Fails if there is none of that name. */
void registry_remove(Context *ctx, const char *name);

#endif
