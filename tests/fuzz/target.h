// What libFuzzer, or replay.c, calls for each input.
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/problem.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#define REQUIRE(condition)                                                                         \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition), abort()))

static inline void require_clear_refusal(const problem *error) {
    REQUIRE(error->status == EXIT_BAD_INPUT && *error->message);
}

static inline void write_input(const char *path, const uint8_t *bytes, size_t size) {
    FILE *file = fopen(path, "we");
    REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}
