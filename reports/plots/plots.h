// The three plots. Each writes NAME.gp and, where gnuplot is installed, NAME.svg and NAME.png.
#pragma once

#include "common/problem.h"
#include "reports/plots/overview.h"

#define FRAME_TIME_PLOT "frame-time"
#define SPEEDUP_PLOT "speedup"
#define PHASES_PLOT "phases"

bool plot_frame_time(const overview *view, const char *folder, problem *error);
bool plot_speedup(const overview *view, const char *folder, problem *error);
bool plot_phases(const overview *view, const char *folder, problem *error);
