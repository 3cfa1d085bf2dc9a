// Preloaded, it answers perf_event_open as the kernel that MOCK_PERF_EVENT names would: "counting",
// "sharing" (each event runs half of the time), "virtual", "forbidding" or "crashing".
#include <dlfcn.h>
#include <errno.h>
#include <linux/perf_event.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { READINGS = 400000 };

static bool kernel_is(const char *kind) {
    const char *chosen = getenv("MOCK_PERF_EVENT");
    return chosen && strcmp(chosen, kind) == 0;
}

static uint64_t events_between_readings(const struct perf_event_attr *event) {
    static const uint64_t hardware[PERF_COUNT_HW_MAX] = {[PERF_COUNT_HW_CPU_CYCLES] = 1000,
                                                         [PERF_COUNT_HW_INSTRUCTIONS] = 2500,
                                                         [PERF_COUNT_HW_CACHE_MISSES] = 7,
                                                         [PERF_COUNT_HW_BRANCH_MISSES] = 11};
    if (event->type == PERF_TYPE_HARDWARE)
        return hardware[event->config];
    return event->type == PERF_TYPE_HW_CACHE ? 40 : 1;
}

// A file that holds one reading after another.
static long open_event(const struct perf_event_attr *event) {
    if (kernel_is("crashing"))
        abort();
    const bool forbidden = kernel_is("forbidding") || !event->exclude_kernel;
    if (forbidden || (kernel_is("virtual") && event->type != PERF_TYPE_SOFTWARE)) {
        errno = forbidden ? EACCES : ENOENT;
        return -1;
    }
    static uint64_t readings[READINGS][3];
    const uint64_t running = kernel_is("sharing") ? 500 : 1000;
    for (uint64_t i = 0; i < READINGS; i++) {
        readings[i][0] = i * events_between_readings(event);
        readings[i][1] = i * 1000;
        readings[i][2] = i * running;
    }
    const int file = memfd_create("readings", MFD_CLOEXEC);
    if (file < 0 || pwrite(file, readings, sizeof readings, 0) != sizeof readings)
        abort();
    return file;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's name is reserved
long syscall(long number, ...) {
    void *words[6];
    va_list arguments;
    va_start(arguments, number);
    for (int i = 0; i < 6; i++)
        words[i] = va_arg(arguments, void *);
    va_end(arguments);
    if (number == SYS_perf_event_open)
        return open_event(words[0]);
    long (*real)(long, ...) = (long (*)(long, ...))dlsym(RTLD_NEXT, "syscall");
    return real(number, words[0], words[1], words[2], words[3], words[4], words[5]);
}
