// A PNG of the fluid: shaded spheres, coloured by speed, inside the tank's outline.
#pragma once

#include <stdio.h>

#include "bench/fluid/particle_file.h"

bool print_picture(FILE *stream, const fluid_state *state, const camera *view, problem *error);
