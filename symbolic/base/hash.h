/* Hashes that are the same on every machine. */
#ifndef SYMBOLIC_BASE_HASH_H
#define SYMBOLIC_BASE_HASH_H

#include <stdint.h>

/* FNV-1a, by Fowler, Noll and Vo. Stored files hold these values, so they never change. */
static inline uint64_t hash_string(const char *text) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (; *text; text++) hash = (hash ^ (unsigned char)*text) * 0x100000001B3U;
    return hash;
}

static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

#endif
