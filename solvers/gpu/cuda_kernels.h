// The one function that nvcc compiles for the host.
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

// What the CUDA runtime knows a gpu_kernel by.
const void *cuda_kernel(int kernel);

#ifdef __cplusplus
}
#endif
