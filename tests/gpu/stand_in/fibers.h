// Threads that take turns on one core, and give it up only when they choose to.
#pragma once

#include <stdbool.h>

// Makes a fiber that has no work begin `work`; any other goes on from where it paused.
// Returns when it pauses, and says whether that was because its work is done.
bool fiber_run(unsigned index, void (*work)(void));
void fiber_pause(void);
// Drops the work of a paused fiber.
void fiber_abandon(unsigned index);
