// The built-in scenes. Each gives exactly the count asked for, at rest, on every machine alike.
#pragma once

#include "bench/fluid/state.h"

typedef struct {
    const char *name;
    const char *description;
    bool weightless; // its default gravity is 0
    // Sets the box and the positions from the state's count and spacing.
    void (*arrange)(fluid_state *state);
} scene;

// The scenes from index 0 on, the default first, then NULL.
const scene *scene_at(size_t index);
// NULL if there is none of that name.
const scene *scene_named(const char *name);

// The model's box is replaced by the scene's.
fluid_state scene_build(const scene *chosen, const pbf_model *model, size_t count);
