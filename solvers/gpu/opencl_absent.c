// The back end of a build without OpenCL. Its solvers are still listed, and say why not.
#include "solvers/gpu/device.h"

static gpu_device *refuse(__attribute__((unused)) const char *wanted, pbf_host *host) {
    host->fail(host, "built without OpenCL; install its headers (ocl-icd-opencl-dev), and build in "
                     "a fresh folder without -DPBF_OPENCL=OFF");
    return NULL;
}

const gpu_backend opencl_backend = {.open = refuse};
