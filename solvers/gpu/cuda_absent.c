// The back end of a build without CUDA. Its solvers are still listed, and say why not.
#include "solvers/gpu/device.h"

#ifndef WHY_ABSENT
#define WHY_ABSENT                                                                                 \
    "install the CUDA Toolkit 12 or later, and build in a fresh folder without -DPBF_CUDA=OFF"
#endif

static gpu_device *refuse(__attribute__((unused)) const char *wanted, pbf_host *host) {
    host->fail(host, "built without CUDA; %s", WHY_ABSENT);
    return NULL;
}

const gpu_backend cuda_backend = {.open = refuse};
