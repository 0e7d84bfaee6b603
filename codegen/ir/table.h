/* A hash table from strings to pointers, in a Context's pool. */
#ifndef CODEGEN_IR_TABLE_H
#define CODEGEN_IR_TABLE_H

#include "symbolic/base/context.h"

typedef struct {
    const char *key; /* a copy that stays in place */
    void *value;
} TableEntry;

/* Start one as `Table table = {.ctx = ctx};`. */
typedef struct {
    Context *ctx;
    TableEntry **slots;
    size_t count, capacity;
} Table;

/* NULL if the key is absent. */
TableEntry *table_find(const Table *table, const char *key);
/* The key's entry, added with a NULL value if it was absent. */
TableEntry *table_enter(Table *table, const char *key);
TableEntry *table_enter_bytes(Table *table, const char *key, size_t length);

#endif
