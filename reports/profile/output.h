// Tables, files and plots from the content of profile.json.
#pragma once

#include <stdio.h>

#include "common/problem.h"
#include "reports/profile/profile.h"

#define WHOLE_FRAME "frame" // the name of the last row of "phases"

void print_profile(FILE *stream, const json_t *record);

// Writes profile.json, the CSV files and the plots.
bool save_profile(const json_t *record, const char *folder, problem *error);

// The row of "cases" that was profiled.
const json_t *profile_subject(const json_t *record);

// The label, workload and hardware on one line. The caller frees it.
char *profile_caption(const json_t *record);
