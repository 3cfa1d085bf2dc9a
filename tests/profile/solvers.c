// sorted-grid, dressed up as plug-ins that say more or less about themselves.
#include "solvers/cpu/cell_grid.h"
#include "solvers/cpu/passes.h"

static void ignore_phase(pbf_host *host, pbf_phase phase) {
    (void)host;
    (void)phase;
}

static void *create(const pbf_model *model, size_t count, const pbf_options *options,
                    pbf_host *host) {
    (void)options;
    return sorted_fluid_create(sizeof(sorted_fluid), model, count, 1, host);
}

static bool step_without_marks(void *solver) {
    fluid *f = solver;
    pbf_host *host = f->host, deaf = {.begin_phase = ignore_phase};
    f->host = &deaf;
    run_step(f, &(step_plan){for_blocks_in_order, sort_by_cell, find_neighbours_in_rows});
    f->host = host;
    return step_succeeded(f);
}

static bool describe_device(void *solver) {
    pbf_host *host = ((fluid *)solver)->host;
    host->report_text(host, PBF_FACT_DEVICE, "Bob's mock");
    host->report_text(host, PBF_FACT_DEVICE_KIND, "gpu");
    host->report_number(host, PBF_FACT_DEVICE_GFLOPS, 8000);
    host->report_number(host, PBF_FACT_DEVICE_GB_PER_S, 300);
    return fluid_describe(solver);
}

// Far shorter than any real step, so that they fit into the frame.
static bool device_times(void *solver, double milliseconds[PBF_PHASE_COUNT]) {
    (void)solver;
    milliseconds[PBF_PHASE_LAMBDA] = 0.001;
    milliseconds[PBF_PHASE_DELTA] = 0.003;
    return true;
}

#define SOLVER(...)                                                                                \
    {                                                                                              \
        .version = PBF_INTERFACE_VERSION, .size = sizeof(pbf_solver), .create = create,            \
        .load = fluid_load, .step = step_without_marks, .read = fluid_read,                        \
        .destroy = sorted_fluid_destroy, __VA_ARGS__                                               \
    }

const pbf_solver *pbf_plugin_solver(size_t index) {
    static const pbf_solver solvers[] = {
        SOLVER(.name = "silent"),
        SOLVER(.name = "mock-gpu", .traits = PBF_TRAIT_DEVICE, .describe = describe_device,
               .device_times = device_times),
        SOLVER(.name = "mock-gpu-without-trait", .describe = describe_device,
               .device_times = device_times),
    };
    return index < sizeof solvers / sizeof *solvers ? &solvers[index] : NULL;
}
