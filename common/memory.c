#include "common/memory.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/problem.h"

void *allocated(void *block) {
    if (!block) {
        fputs("pbfbench: out of memory; try fewer particles or solvers\n", stderr);
        exit(EXIT_FAILED);
    }
    return block;
}

void *allocate(size_t count, size_t size) {
    return allocated(calloc(count ? count : 1, size));
}

void *reallocate(void *block, size_t count, size_t size) {
    return allocated(reallocarray(block, count ? count : 1, size));
}

static void *allocate_bytes(size_t size) {
    return allocate(size, 1);
}

void memory_guard_json(void) {
    json_set_alloc_funcs(allocate_bytes, free);
}
