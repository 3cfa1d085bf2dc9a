// machine.h for a machine that files describe, which need not be the running one.
#pragma once

#include "bench/machine/affinity.h"
#include "bench/machine/machine.h"

typedef struct {
    const char *root;         // the folder that holds proc, sys and etc; "" for this system
    const char *topology_xml; // NULL for this system
    cpu_mask allowed;
} machine_description;

bool machine_from_description(machine *host, const machine_description *description,
                              problem *error);

typedef struct {
    const json_t *build;                  // see build_record
    const char *stat_before, *stat_after; // /proc/stat at two moments
} circumstances;

json_t *machine_warnings_under(const machine *host, int threads, const circumstances *now);
