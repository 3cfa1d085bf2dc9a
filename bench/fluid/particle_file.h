// Particle files: CSV in; CSV, VTK or a picture out.
#pragma once

#include <jansson.h>

#include "bench/fluid/state.h"
#include "common/problem.h"

// Where a picture is seen from, in degrees round and above the tank.
typedef struct {
    double azimuth, elevation, zoom;
} camera;
#define DEFAULT_CAMERA ((camera){25, 20, 1})

// With an empty box in `model`, a roomy tank is fitted round the particles. What may have been
// misread is added to the array `doubts`, if there is one. Failures are EXIT_BAD_INPUT.
bool read_particles(const char *path, const pbf_model *model, fluid_state *state, json_t *doubts,
                    problem *error);

// The spacing at which the particles would be at rest density, or NaN if they are too few to tell.
double estimate_spacing(const fluid_state *state);

// The name's ending chooses the format: .vtk, .png, or else CSV. "-" is standard output.
bool write_particles(const char *path, const fluid_state *state, const camera *view,
                     problem *error);
