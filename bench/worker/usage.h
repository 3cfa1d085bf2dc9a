// What the kernel says of this process. Each figure is NaN where it says nothing.
#pragma once

double peak_megabytes(void);

// How long its threads, all added up, have been ready to run while their CPUs ran something else.
double seconds_waited_for_cpu(void);
