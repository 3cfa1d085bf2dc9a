// Seeded runs with made-up times, in the shapes that plots and pages must cope with.
#pragma once

#include "reports/run.h"

// Text that would run, or break out, in gnuplot, a shell, SVG or HTML.
#define HOSTILE_TEXT                                                                               \
    "='a\" `touch PWNED` @x_y^2 \\\n%s $(touch PWNED) <script>document.title='PWNED'</script>"     \
    "&#xZ;]]>\\"

// A run without cases, whose baseline is sorted-grid.
result_run made_up_run(const char *label);

// Adds a planned case whose samples lie within 3% of `frame_ms`, which is their median.
result_case *add_timed(result_run *run, const char *solver, size_t particles, int threads,
                       double frame_ms);
result_case *add_untimed(result_run *run, const char *solver, size_t particles, case_status status,
                         const char *note);
// Plans a case without running it.
void add_to_plan(result_run *run, const case_key *key);

// The default sweep on a machine that takes `slowness` times as long as some other.
result_run made_up_sweep(const char *label, double slowness);
