// The plots and the HTML page of one run, or of several side by side.
#pragma once

#include "common/problem.h"
#include "reports/run.h"

#define REPORT_PAGE_NAME "report.html"

// The picture of the timed state, which the page shows where a run's folder has one.
#define STATE_PICTURE_NAME "state.png"

// Without gnuplot it still writes the scripts and the page, and warns.
bool write_report(const result_run *runs, size_t count, const char *folder, problem *error);
