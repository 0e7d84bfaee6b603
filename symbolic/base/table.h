/* A hash table from byte strings to pointers, in a Context's pool. */
#ifndef SYMBOLIC_BASE_TABLE_H
#define SYMBOLIC_BASE_TABLE_H

#include "symbolic/base/context.h"

typedef struct TableEntry TableEntry;

/* Empty when zeroed. */
typedef struct {
    TableEntry **buckets;
    size_t bucket_count, count;
} Table;

/* Where the key's value is kept, for as long as the context lives. A new key is copied, and its
 * value starts as NULL. */
void **table_slot(Context *ctx, Table *table, const void *key, size_t length);
/* The value under a string, or NULL. It adds nothing. */
void *table_get(const Table *table, const char *name);
/* For a set of strings: gives a new one a value that is not NULL, and says whether it was new. */
bool table_add(Context *ctx, Table *table, const char *name);

#endif
