// Runs a kernel on the CPU, block by block.
#pragma once

#include "solvers/gpu/device.h"
#include "tests/gpu/stand_in/stand_in.h"

typedef struct {
    const void *kernel; // with the parameters that all of the solvers' kernels have
    unsigned blocks, threads;
    size_t shared_bytes;
    gpu_parameters parameters;
    int iteration;
    void *buffers[BUFFER_COUNT]; // device addresses
} kernel_launch;

// Fails if a buffer is not device memory, if a block's threads do not all meet at each barrier, or
// if they write to more shared memory than was asked for.
cudaError_t run_kernel(const kernel_launch *launch);
