// Cores, caches and kinds of CPU, from hwloc.
#pragma once

#include "bench/machine/affinity.h"
#include "bench/machine/machine.h"

// Fills in the host's CPUs and core counts, and adds the hardware to its record. `xml_file` is an
// hwloc description of a machine, or NULL for this one.
bool read_topology(machine *host, const char *xml_file, const cpu_mask *allowed, problem *error);
