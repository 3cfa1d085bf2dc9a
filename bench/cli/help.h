// --help.
#pragma once

#include "bench/cli/command_table.h"

// With NULL, the overview.
void print_help(const command *chosen);
