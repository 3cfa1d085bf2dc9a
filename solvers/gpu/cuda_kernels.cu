#include "solvers/gpu/cuda_kernels.h"

#include "solvers/gpu/kernels/entry_points.h"

#define KERNEL_ADDRESS(name) (const void *)pbf_##name,

const void *cuda_kernel(int kernel) {
    const void *const kernels[] = {GPU_KERNELS(KERNEL_ADDRESS)};
    return kernels[kernel];
}
