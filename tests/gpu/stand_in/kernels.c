// The file that nvcc compiles, as C.
#include "tests/gpu/stand_in/cuda_c.h"

#include "solvers/gpu/cuda_kernels.cu"
