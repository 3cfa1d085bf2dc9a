// Kernels with the faults that ptx_test.sh must find.

#ifdef PLANT_DOUBLE
// The constant lacks its F.
__global__ void planted(float *values) {
    values[threadIdx.x] *= 0.1;
}
#else
// More live values than a thread of a full block has registers.
__global__ void __launch_bounds__(1024) planted(volatile float *values) {
    float held[96];
#pragma unroll
    for (int i = 0; i < 96; i++)
        held[i] = values[i];
#pragma unroll
    for (int i = 0; i < 96; i++)
        values[i] = held[95 - i];
}
#endif
