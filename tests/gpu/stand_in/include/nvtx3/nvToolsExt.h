// NVTX ranges, which the stand-in puts in its trace.
#pragma once

int nvtxRangePushA(const char *name);
int nvtxRangePop(void);
