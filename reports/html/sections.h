// The sections of the page, in their order. Each writes what goes under its heading.
#pragma once

#include <stdio.h>

#include "reports/plots/overview.h"

void write_answer(FILE *out, const overview *view);
void write_side_by_side(FILE *out, const overview *view);
void write_times(FILE *out, const overview *view);
void write_phases(FILE *out, const overview *view);
void write_spread(FILE *out, const overview *view);
void write_checks(FILE *out, const overview *view);
void write_warnings(FILE *out, const overview *view);
void write_set_up(FILE *out, const overview *view);

// What a reader must know before trusting the answer, with links to the details.
void write_notices(FILE *out, const overview *view);
