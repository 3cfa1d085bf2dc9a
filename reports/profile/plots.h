// The plots of a profile whose subject was timed.
#pragma once

#include "reports/plots/canvas.h"
#include "reports/profile/output.h"

bool plot_profile_phases(const json_t *record, const char *folder, problem *error);
bool plot_profile_roofline(const json_t *record, const char *folder, problem *error);
// Writes nothing without a speedup over one thread.
bool plot_profile_scaling(const json_t *record, const char *folder, problem *error);

// Begins a canvas titled "TOPIC: the case", with the caption and then `remark` below that.
void begin_profile_plot(canvas *plot, const json_t *record, const char *topic, const char *remark);

// Of a row of "phases"; PHASE_COUNT for the whole frame.
int phase_of_row(const json_t *row);
