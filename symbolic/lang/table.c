#include "symbolic/lang/table.h"

#include <string.h>

struct TableEntry {
    TableEntry *next;
    void *value;
    uint64_t hash;
    size_t length;
    char key[];
};

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

static uint64_t hash_of(const unsigned char *key, size_t length) {
    uint64_t hash = length, word = 0;
    for (; length >= sizeof word; key += sizeof word, length -= sizeof word) {
        memcpy(&word, key, sizeof word);
        hash = mix(hash, word);
    }
    while (length > 0) hash = mix(hash, key[--length]);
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

void **table_slot(Context *ctx, Table *table, const void *key, size_t length) {
    if (table->count == table->bucket_count) grow(ctx, table);
    uint64_t hash = hash_of(key, length);
    for (TableEntry *entry = *bucket_of(table, hash); entry; entry = entry->next)
        if (entry->hash == hash && entry->length == length && memcmp(entry->key, key, length) == 0)
            return &entry->value;
    TableEntry *entry = context_allocate(ctx, 1, sizeof(TableEntry) + length);
    entry->hash = hash;
    entry->length = length;
    memcpy(entry->key, key, length);
    insert(table, entry);
    return &entry->value;
}
