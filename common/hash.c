#include "common/hash.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>

static const uint64_t empty_hash = 0xCBF29CE484222325U;

static uint64_t extend(uint64_t hash, const unsigned char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ bytes[i]) * 0x100000001B3U;
    return hash;
}

json_t *fingerprint_bytes(const void *bytes, size_t size) {
    return json_sprintf("%016" PRIx64, extend(empty_hash, bytes, size));
}

json_t *fingerprint_file(const char *path) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return json_null();
    uint64_t hash = empty_hash;
    unsigned char block[16384];
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;)
        hash = extend(hash, block, size);
    const bool whole = !ferror(file);
    fclose(file);
    return whole ? json_sprintf("%016" PRIx64, hash) : json_null();
}
