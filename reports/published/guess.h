// What a published row ran on, where only its words say so.
#pragma once

#include "reports/published/published.h"

// Fills in the kind, threads and block size that the columns leave unsaid, as from "CUDA, 64
// threads per block". Where the signs point two ways, the kind stays unknown.
void guess_variant(published_row *row);
