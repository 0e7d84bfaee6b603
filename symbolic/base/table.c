#include "symbolic/base/table.h"

#include "symbolic/base/hash.h"

#include <string.h>

struct TableEntry {
    TableEntry *next;
    void *value;
    uint64_t hash;
    size_t length;
    char key[];
};

static uint64_t hash_of(const unsigned char *key, size_t length) {
    uint64_t hash = length, word = 0;
    for (; length >= sizeof word; key += sizeof word, length -= sizeof word) {
        memcpy(&word, key, sizeof word);
        hash = hash_mix(hash, word);
    }
    while (length > 0) hash = hash_mix(hash, key[--length]);
    return hash;
}

static TableEntry **bucket_of(const Table *table, uint64_t hash) {
    return &table->buckets[hash & (table->bucket_count - 1)];
}

static void insert(Table *table, TableEntry *entry) {
    TableEntry **bucket = bucket_of(table, entry->hash);
    entry->next = *bucket;
    *bucket = entry;
    table->count++;
}

static void grow(Context *ctx, Table *table) {
    size_t count = table->buckets ? 4 * table->bucket_count : 16;
    Table grown = {NEW_ARRAY(ctx, TableEntry *, count), count};
    for (size_t i = 0; table->buckets && i < table->bucket_count; i++)
        for (TableEntry *entry = table->buckets[i], *next = NULL; entry; entry = next) {
            next = entry->next;
            insert(&grown, entry);
        }
    *table = grown;
}

static TableEntry *find(const Table *table, uint64_t hash, const void *key, size_t length) {
    for (TableEntry *entry = *bucket_of(table, hash); entry; entry = entry->next)
        if (entry->hash == hash && entry->length == length && memcmp(entry->key, key, length) == 0)
            return entry;
    return NULL;
}

void **table_slot(Context *ctx, Table *table, const void *key, size_t length) {
    if (table->count == table->bucket_count) grow(ctx, table);
    uint64_t hash = hash_of(key, length);
    TableEntry *entry = find(table, hash, key, length);
    if (entry) return &entry->value;
    entry = context_allocate(ctx, 1, sizeof(TableEntry) + length);
    entry->hash = hash;
    entry->length = length;
    memcpy(entry->key, key, length);
    insert(table, entry);
    return &entry->value;
}

void *table_get(const Table *table, const char *name) {
    if (table->count == 0) return NULL;
    size_t length = strlen(name);
    const TableEntry *entry = find(table, hash_of((const void *)name, length), name, length);
    return entry ? entry->value : NULL;
}

bool table_add(Context *ctx, Table *table, const char *name) {
    void **slot = table_slot(ctx, table, name, strlen(name));
    if (*slot) return false;
    *slot = table;
    return true;
}
