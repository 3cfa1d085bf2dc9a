// Stands where hwloc's GPU plug-ins would, and tells when it is loaded.
#include <stdio.h>

__attribute__((constructor)) static void announce(void) {
    fputs("a plug-in was loaded\n", stderr);
}
