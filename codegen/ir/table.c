#include "codegen/ir/table.h"

#include "symbolic/base/text.h"

#include <string.h>

static size_t fnv_hash(const char *key, size_t length) {
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)key[i]) * 16777619U;
    return hash;
}

static TableEntry **slot_of(const Table *table, const char *key, size_t length) {
    for (size_t at = fnv_hash(key, length);; at++) {
        TableEntry **slot = &table->slots[at & (table->capacity - 1)];
        if (!*slot || (strncmp((*slot)->key, key, length) == 0 && !(*slot)->key[length]))
            return slot;
    }
}

static void grow(Table *table) {
    Table old = *table;
    size_t capacity = old.capacity ? 2 * old.capacity : 32;
    table->slots = NEW_ARRAY(table->ctx, TableEntry *, capacity);
    table->capacity = capacity;
    for (size_t i = 0; i < old.capacity; i++) {
        TableEntry *entry = old.slots[i];
        if (entry) *slot_of(table, entry->key, strlen(entry->key)) = entry;
    }
}

TableEntry *table_find(const Table *table, const char *key) {
    return table->count ? *slot_of(table, key, strlen(key)) : NULL;
}

TableEntry *table_enter_bytes(Table *table, const char *key, size_t length) {
    if (2 * table->count >= table->capacity) grow(table);
    TableEntry **slot = slot_of(table, key, length);
    if (!*slot) {
        TableEntry *entry = NEW(table->ctx, TableEntry);
        entry->key = string_copy(table->ctx, key, length);
        *slot = entry;
        table->count++;
    }
    return *slot;
}

TableEntry *table_enter(Table *table, const char *key) {
    return table_enter_bytes(table, key, strlen(key));
}
