// The limits that containers and job schedulers set through control groups, versions 1 and 2.
#pragma once

// The tightest on the way from this process's group to the top; NaN where there is none.
typedef struct {
    double cpus;
    double memory_bytes;
} cgroup_limits;

cgroup_limits read_cgroup_limits(const char *root);
