// report.html: one file that needs no network and runs no script.
#pragma once

#include "common/problem.h"
#include "reports/plots/overview.h"

// Takes in the plots that are in the folder, so they must be drawn first.
bool write_page(const overview *view, const char *folder, problem *error);
