// Fingerprints (FNV-1a) that tell inputs and builds apart. They are no defence against forgery.
#pragma once

#include <jansson.h>

// Each gives a JSON string, or null for a file that cannot be read.
json_t *fingerprint_bytes(const void *bytes, size_t size);
json_t *fingerprint_file(const char *path);
