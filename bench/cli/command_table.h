// The table of commands.
#pragma once

#include "bench/cli/settings.h"
#include "common/problem.h"

typedef struct {
    const char *name;
    unsigned bit; // IN_RUN and so on
    bool (*run)(const settings *given, problem *error);
    const char *operands; // as the usage line shows them
    size_t least_operands, most_operands;
    const char *summary;
    const char *example; // what follows "pbfbench "
} command;

// Ends with a command without a name.
extern const command commands[];
