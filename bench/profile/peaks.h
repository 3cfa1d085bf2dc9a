// The roofs of a roofline: measured for the CPU, and nominal for a device.
#pragma once

#include "bench/machine/machine.h"
#include "bench/profile/peak_kernels.h"
#include "reports/profile/profile.h"

// The widest that the running CPU has.
const peak_kernels *widest_peak_kernels(void);

// The levels that `threads` threads can be measured on, with their sizes but no rates.
roof_set plan_roofs(const machine *host, int threads);

// On the CPUs that a case of `threads` threads runs on. It takes about `seconds`.
bool measure_roofs(roof_set *roofs, const machine *host, int threads, double seconds,
                   problem *error);

// From what a device solver has reported.
roof_set nominal_roofs(const json_t *facts);
