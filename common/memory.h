// Allocation for the harness. It never returns NULL: without memory the program stops with a
// message and status 1, which loses nothing because every file is replaced atomically.
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// Zeroed.
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

// For the result of a library's allocator.
void *allocated(void *block) __attribute__((returns_nonnull));

// Puts Jansson under the same rule, so that building JSON needs no checks for memory.
void memory_guard_json(void);
