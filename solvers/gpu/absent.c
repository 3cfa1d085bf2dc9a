// The back ends that this build lacks. Their solvers are still listed, and say why not.
#include "solvers/gpu/device.h"

#ifndef PBF_HAVE_CUDA
static gpu_device *refuse_cuda(__attribute__((unused)) const char *wanted, pbf_host *host) {
    host->fail(host, "built without CUDA; install the CUDA Toolkit 12 or later, and build in a "
                     "fresh folder without -DPBF_CUDA=OFF");
    return NULL;
}

const gpu_backend cuda_backend = {.open = refuse_cuda};
#endif

#ifndef PBF_HAVE_OPENCL
static gpu_device *refuse_opencl(__attribute__((unused)) const char *wanted, pbf_host *host) {
    host->fail(host, "built without OpenCL; install its headers (ocl-icd-opencl-dev), and build in "
                     "a fresh folder without -DPBF_OPENCL=OFF");
    return NULL;
}

const gpu_backend opencl_backend = {.open = refuse_opencl};
#endif
