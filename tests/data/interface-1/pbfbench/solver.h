// The pbfbench solver interface, for built-in solvers and plug-ins alike.
//
// The harness owns the clock, the checking and all output. It calls a solver from one thread,
// and every call blocks until its work is done. A call that fails says why through
// host->fail and returns false or NULL.
//
// Structs grow only at the end. Those that carry a `size` show by it which fields they have.
#ifndef PBFBENCH_SOLVER_H
#define PBFBENCH_SOLVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PBF_INTERFACE_VERSION 1

typedef struct pbf_particle {
    float position[3];
    float velocity[3];
} pbf_particle;

// The parameters of a step, in SI units. The tank is the box from the origin to `box`.
typedef struct pbf_model {
    double box[3];
    double gravity[3];
    double spacing;
    double radius;
    double dt;
    double relaxation; // in units of 1/radius^2
    double tensile;    // in units of radius^2
    double viscosity;
    double vorticity;
    int iterations;
} pbf_model;

typedef enum pbf_schedule {
    PBF_SCHEDULE_DYNAMIC,
    PBF_SCHEDULE_STATIC,
    PBF_SCHEDULE_GUIDED
} pbf_schedule;

// How to run. Apart from `size` and `threads`, zero means the solver's own choice.
typedef struct pbf_options {
    size_t size;
    int threads;
    const char *isa; // "avx512", "avx2", "neon" or "portable"
    pbf_schedule schedule;
    int chunk;          // particles per scheduled piece of a loop
    int block_size;     // device threads per block
    const char *device; // an index, or part of a device's name
    bool readback;      // copy the positions to the host in every step
} pbf_options;

typedef enum pbf_phase {
    PBF_PHASE_PREDICT,
    PBF_PHASE_SORT,
    PBF_PHASE_NEIGHBOURS,
    PBF_PHASE_LAMBDA,
    PBF_PHASE_DELTA,
    PBF_PHASE_VELOCITY,
    PBF_PHASE_TRANSFER,
    PBF_PHASE_COUNT
} pbf_phase;

// Facts that a solver may report from `probe` and `describe`. Other keys are recorded too.
#define PBF_FACT_ISA "isa"                             // text: the instruction set in use
#define PBF_FACT_NOTE "note"                           // text: what casts doubt on its time
#define PBF_FACT_DEVICE "device"                       // text: its name
#define PBF_FACT_DEVICE_KIND "device_kind"             // text: "gpu", "cpu" or "accelerator"
#define PBF_FACT_DEVICE_CAPABILITY "device_capability" // text
#define PBF_FACT_DEVICE_DRIVER "device_driver"         // text
#define PBF_FACT_DEVICE_MEMORY_MB "device_memory_mb"   // number
#define PBF_FACT_DEVICE_GFLOPS "device_gflops"         // number: nominal float peak
#define PBF_FACT_DEVICE_GB_PER_S "device_gb_per_s"     // number: nominal memory bandwidth
#define PBF_FACT_THREADS "threads"                     // number: the team that really ran
#define PBF_FACT_BLOCK_SIZE "block_size"               // number: the launch shape in use
#define PBF_FACT_CLOCK_MHZ "clock_mhz"                 // number: the device's clock now
#define PBF_FACT_THROTTLED "throttled"                 // number: 1 while the device is held back
#define PBF_FACT_PAIRS "pairs"                         // number: all neighbour lists' lengths
#define PBF_FACT_NEIGHBOURS_MAX "neighbours_max"       // number: the longest list
#define PBF_FACT_CANDIDATES "candidates"               // number: distance tests in the search
#define PBF_FACT_LANE_SLOTS "lane_slots"               // number: pairs in a pass, with padding
#define PBF_FACT_LIST_BYTES "list_bytes"               // number: list bytes that a pass reads

// The harness, as a solver sees it. The pointer stays valid until `destroy` returns.
typedef struct pbf_host pbf_host;
struct pbf_host {
    size_t size;
    // Time counts towards `phase` until the next mark or the end of the step. Call it only on
    // the thread that called `step`.
    void (*begin_phase)(pbf_host *host, pbf_phase phase);
    // Takes printf's arguments, and returns false so that a caller can return its result.
    bool (*fail)(pbf_host *host, const char *format, ...) __attribute__((format(printf, 2, 3)));
    void (*report_text)(pbf_host *host, const char *key, const char *value);
    void (*report_number)(pbf_host *host, const char *key, double value);
    // Pins the calling thread as member `index` of the team. OpenMP teams are pinned already.
    void (*pin_thread)(pbf_host *host, int index);
};

enum {
    PBF_TRAIT_THREADED = 1,   // uses options->threads: one case per thread count
    PBF_TRAIT_DEVICE = 2,     // runs on a device: one case per block size
    PBF_TRAIT_QUADRATIC = 4,  // its neighbours phase grows with the square of the count
    PBF_TRAIT_ON_REQUEST = 8, // runs only when named
    PBF_TRAIT_SCHEDULED = 16  // uses options->schedule and options->chunk
};

typedef struct pbf_solver {
    uint32_t version; // PBF_INTERFACE_VERSION
    uint32_t size;    // sizeof(pbf_solver)
    const char *name;
    const char *description;
    uint32_t traits;
    uint32_t bytes_per_particle; // the least host memory that it needs, or 0 if unknown

    // Optional: whether it can run here with these options.
    bool (*probe)(const pbf_options *options, pbf_host *host);
    // `model` and `options` are valid only during the call. `count` is at least 1.
    void *(*create)(const pbf_model *model, size_t count, const pbf_options *options,
                    pbf_host *host);
    // Replaces the whole state. Every value is finite; positions may lie outside the tank.
    bool (*load)(void *solver, const pbf_particle *particles);
    bool (*step)(void *solver);
    // Returns the particles in the order in which they were loaded.
    bool (*read)(void *solver, pbf_particle *particles);
    void (*destroy)(void *solver);
    // Optional, untimed: reports facts about the solver and its last step.
    bool (*describe)(void *solver);
    // Optional, untimed: the device's time in each phase of the last step, in place of marks.
    bool (*device_times)(void *solver, double milliseconds[PBF_PHASE_COUNT]);
} pbf_solver;

// What a plug-in exports: its solvers from index 0 on, then NULL.
__attribute__((visibility("default"))) const pbf_solver *pbf_plugin_solver(size_t index);

#ifdef __cplusplus
}
#endif

#endif
