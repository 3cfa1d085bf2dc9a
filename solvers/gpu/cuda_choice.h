// Finds a CUDA device that can run the kernels, and explains CUDA's errors.
#pragma once

#include <cuda_runtime_api.h>

#include "solvers/gpu/device.h"

// Makes the device current and describes it. `device->host` is set.
bool cuda_choose(gpu_device *device, const char *wanted);

// False, after saying what went wrong in `what` and what to do about it, unless it succeeded.
bool cuda_check(const gpu_device *device, cudaError_t result, const char *what);

#define CUDA_CALL(device, function, ...) cuda_check(device, function(__VA_ARGS__), #function)
