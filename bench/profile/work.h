// The operations and bytes of one step, by phase. docs/profile.md explains the count.
#pragma once

#include <pbfbench/solver.h>

#include "reports/profile/profile.h"

void count_work(phase_work work[PHASE_COUNT], const pbf_model *model, size_t particles,
                const search_figures *search);
