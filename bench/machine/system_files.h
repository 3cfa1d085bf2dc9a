// Reading the small text files of /proc and /sys. `root` goes before each path: "" for this
// system, or a folder that describes another.
#pragma once

#include "common/problem.h"

// The content without its last line end, or "" where it cannot be read. The caller frees it.
char *system_text(const char *root, const char *path_format, ...) PRINTF_LIKE(2, 3);

// What follows `key` on the first line that starts with it, or NULL.
const char *line_after(const char *text, const char *key);
