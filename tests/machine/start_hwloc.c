// Starts hwloc in the usual way or, given any argument, through machine_inspect.
#include <hwloc.h>

#include "bench/machine/machine.h"

int main(int count, __attribute__((unused)) char **arguments) {
    if (count > 1) {
        machine host;
        problem error;
        const bool inspected = machine_inspect(&host, &error);
        machine_free(&host);
        return !inspected;
    }
    hwloc_topology_t topology = NULL;
    if (hwloc_topology_init(&topology) != 0)
        return 1;
    hwloc_topology_destroy(topology);
    return 0;
}
