// The stand-in catches the mistakes that it is there to catch.
#include <errno.h>
#include <unistd.h>

#include "tests/gpu/stand_in/cuda_c.h"
#include "tests/gpu/stand_in/launch.h"
#include "tests/support/test.h"

enum { THREADS = 64, BYTES = THREADS * sizeof(int) };
typedef enum { SOUND, NO_BARRIER, DIVERGENT_BARRIER } flaw;

extern float4 shared_memory[];
static cudaStream_t stream;
static void *memory;

#define UNUSED_BUFFER(type, name) , __attribute__((unused)) __typeof__(type) *(name)

static void reverse(__attribute__((unused)) gpu_parameters k,
                    int planted GPU_BUFFERS(UNUSED_BUFFER)) {
    int *shared = (int *)shared_memory;
    shared[threadIdx.x] = (int)threadIdx.x;
    if (planted == SOUND || (planted == DIVERGENT_BARRIER && threadIdx.x != 40))
        __syncthreads();
    cell_counts[threadIdx.x] = shared[THREADS - 1 - threadIdx.x];
}

static cudaError_t launch(flaw planted, unsigned blocks, unsigned threads, size_t shared_bytes,
                          void *buffer) {
    gpu_parameters parameters = {0};
    int iteration = (int)planted;
    void *arguments[2 + BUFFER_COUNT] = {&parameters, &iteration};
    for (int i = 0; i < BUFFER_COUNT; i++)
        arguments[2 + i] = &buffer;
    return cudaLaunchKernel((const void *)reverse, (dim3){blocks, 1, 1}, (dim3){threads, 1, 1},
                            arguments, shared_bytes, stream);
}

static cudaError_t outcome_of(flaw planted, size_t shared_bytes, void *buffer) {
    assert_int_equal(launch(planted, 1, THREADS, shared_bytes, buffer), cudaSuccess);
    const cudaError_t result = cudaStreamSynchronize(stream);
    stand_in.kernel_fault = cudaSuccess;
    return result;
}

static int count_reversed(flaw planted) {
    int values[THREADS] = {0}, right = 0;
    assert_int_equal(outcome_of(planted, BYTES, memory), cudaSuccess);
    assert_int_equal(cudaMemcpyAsync(values, memory, BYTES, cudaMemcpyDeviceToHost, stream), 0);
    // Nothing arrives before the wait.
    assert_int_equal(values[0], 0);
    assert_int_equal(cudaStreamSynchronize(stream), cudaSuccess);
    for (int i = 0; i < THREADS; i++)
        right += values[i] == THREADS - 1 - i;
    return right;
}

TEST(barriers_work_and_are_needed) {
    assert_int_equal(count_reversed(NO_BARRIER), THREADS / 2);
    assert_int_equal(outcome_of(DIVERGENT_BARRIER, BYTES, memory), cudaErrorLaunchFailure);
    assert_int_equal(count_reversed(SOUND), THREADS);
}

TEST(launch_limits_hold) {
    assert_int_equal(launch(SOUND, 0, THREADS, BYTES, memory), cudaErrorInvalidConfiguration);
    assert_int_equal(launch(SOUND, 1U << 31, THREADS, BYTES, memory),
                     cudaErrorInvalidConfiguration);
    assert_int_equal(launch(SOUND, 1, 1025, BYTES, memory), cudaErrorInvalidConfiguration);
    assert_int_equal(launch(SOUND, 1, THREADS, 49153, memory), cudaErrorInvalidValue);
    assert_int_equal(outcome_of(SOUND, BYTES - sizeof(int), memory), cudaErrorIllegalAddress);
}

TEST(host_and_device_memory_are_apart) {
    int values[THREADS + 1], ends[2];
    assert_int_equal(outcome_of(SOUND, BYTES, values), cudaErrorIllegalAddress);
    assert_int_equal(cudaMemcpyAsync(values, memory, BYTES, cudaMemcpyHostToDevice, stream),
                     cudaErrorInvalidValue);
    assert_int_equal(cudaMemcpyAsync(values, memory, BYTES + 1, cudaMemcpyDeviceToHost, stream),
                     cudaErrorInvalidValue);
    assert_int_equal(cudaFree(values), cudaErrorInvalidValue);
    // A system call reports the fault that a plain read would die of.
    assert_int_equal(pipe(ends), 0);
    assert_true(write(ends[1], memory, 1) < 0 && errno == EFAULT);
    close(ends[0]);
    close(ends[1]);
}

TEST(a_capture_allows_no_wait_and_no_allocation) {
    cudaGraph_t graph = NULL;
    void *more = NULL;
    assert_int_equal(cudaStreamBeginCapture(stream, cudaStreamCaptureModeThreadLocal), cudaSuccess);
    assert_int_equal(cudaStreamSynchronize(stream), cudaErrorStreamCaptureUnsupported);
    assert_int_equal(cudaMalloc(&more, 1), cudaErrorStreamCaptureUnsupported);
    assert_int_equal(cudaStreamEndCapture(stream, &graph), cudaSuccess);
    cudaGraphDestroy(graph);
}

TEST(an_event_has_no_time_until_it_is_reached) {
    cudaEvent_t event = NULL;
    float time = 0;
    assert_int_equal(cudaEventCreate(&event), cudaSuccess);
    assert_int_equal(cudaEventElapsedTime(&time, event, event), cudaErrorInvalidResourceHandle);
    assert_int_equal(cudaEventRecordWithFlags(event, stream, cudaEventRecordDefault), cudaSuccess);
    assert_int_equal(cudaEventElapsedTime(&time, event, event), cudaErrorNotReady);
    assert_int_equal(cudaStreamSynchronize(stream), cudaSuccess);
    assert_int_equal(cudaEventElapsedTime(&time, event, event), cudaSuccess);
    cudaEventDestroy(event);
}

int main(void) {
    if (cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking) || cudaMalloc(&memory, BYTES))
        return 1;
    const struct CMUnitTest tests[] = {cmocka_unit_test(barriers_work_and_are_needed),
                                       cmocka_unit_test(launch_limits_hold),
                                       cmocka_unit_test(host_and_device_memory_are_apart),
                                       cmocka_unit_test(a_capture_allows_no_wait_and_no_allocation),
                                       cmocka_unit_test(an_event_has_no_time_until_it_is_reached)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
