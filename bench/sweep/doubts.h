// What the samples of a case say against its time.
#pragma once

#include "reports/run.h"

// Whether its device mostly worked for longer than its step took to return.
bool outran_its_device(const result_case *result);

// Adds to its note, and to the run's warnings.
void note_doubts(result_case *result, json_t *warnings);
