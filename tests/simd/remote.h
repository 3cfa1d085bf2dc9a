// One step in another process, which may be of another architecture. A request is this and then
// the particles. The reply is the particles and then the number of pairs, as a double.
#pragma once

#include <pbfbench/solver.h>

typedef struct {
    pbf_model model;
    uint64_t count;
} remote_request;
