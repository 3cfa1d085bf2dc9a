// A temporary folder that is removed when the test program ends.
#pragma once

#include <stddef.h>

// The path of `name` in it. Every result here stays valid until the program ends.
const char *scratch_path(const char *name);

// Writes the file, with any folders in its name, and returns its path.
const char *scratch_bytes(const char *name, const void *bytes, size_t size);
const char *scratch_text(const char *name, const char *text);

// The content of any file.
const char *file_text(const char *path);
