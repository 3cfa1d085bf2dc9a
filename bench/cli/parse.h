// Turns the command line into a command and its settings.
#pragma once

#include "bench/cli/command_table.h"

typedef struct {
    enum { ASKS_TO_RUN, ASKS_FOR_HELP, ASKS_FOR_VERSION } request;
    const command *chosen; // NULL for the general help and the version
    settings given;        // the caller frees it, also after a failure
} invocation;

// `arguments` begins with the program's name and ends with NULL.
bool parse_command_line(char **arguments, invocation *call, problem *error);
