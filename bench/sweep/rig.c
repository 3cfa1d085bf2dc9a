#include "bench/sweep/rig.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "common/files.h"
#include "common/text.h"

bool rig_open(rig *bench, const settings *given, problem *error) {
    *bench = (rig){.given = given, .budget = isnan(given->budget) ? 10 : given->budget};
    bench->timeout = isnan(given->timeout) ? 10 + 2 * bench->budget : given->timeout;
    bench->warnings = json_array();
    return machine_inspect(&bench->host, error) &&
           workload_open(&bench->work, given, bench->warnings, error) &&
           catalogue_open(&bench->known, THIS_PROGRAM, &given->plugins, &bench->host, error);
}

void rig_close(rig *bench) {
    catalogue_free(&bench->known);
    workload_free(&bench->work);
    json_decref(bench->warnings);
    machine_free(&bench->host);
}

// A device's kernels may have to be compiled first.
double start_timeout(const rig *bench, const solver_entry *solver) {
    const bool compiles = solver->traits & PBF_TRAIT_DEVICE && isnan(bench->given->timeout);
    return bench->timeout + (compiles ? 120 : 0);
}

char *output_folder(const settings *given) {
    if (given->out)
        return text_format("%s", given->out);
    char stamp[32];
    struct tm now;
    strftime(stamp, sizeof stamp, "%Y%m%d-%H%M%S", localtime_r(&(time_t){time(NULL)}, &now));
    char *folder = text_format("results/%s", stamp);
    for (int copy = 2; file_exists(NULL, folder); copy++) {
        free(folder);
        folder = text_format("results/%s-%d", stamp, copy);
    }
    return folder;
}
