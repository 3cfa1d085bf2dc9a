#include "bench/worker/usage.h"

#include <dirent.h>
#include <math.h>
#include <stdlib.h>

#include "bench/machine/system_files.h"

// From VmHWM: getrusage would include the driver's peak from before the exec.
double peak_megabytes(void) {
    char *status = system_text("", "/proc/self/status");
    const char *kibibytes = line_after(status, "VmHWM:");
    const double megabytes = kibibytes ? strtod(kibibytes, NULL) * 1024 / 1e6 : (double)NAN;
    free(status);
    return megabytes;
}

double seconds_waited_for_cpu(void) {
    double nanoseconds = NAN;
    DIR *threads = opendir("/proc/self/task");
    for (const struct dirent *thread; threads && (thread = readdir(threads));) {
        char *figures = system_text("", "/proc/self/task/%s/schedstat", thread->d_name), *second;
        if (thread->d_name[0] != '.' && strtod(figures, &second) > 0)
            nanoseconds = fmax(nanoseconds, 0) + strtod(second, NULL);
        free(figures);
    }
    if (threads)
        closedir(threads);
    return nanoseconds / 1e9;
}
