#include "reports/published/beside.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "reports/grid.h"
#include "reports/labels.h"
#include "reports/published/counterpart.h"

enum { LINE_WIDTH = 100 };

static bool has_time(const result_case *result) {
    return result && case_timed(result);
}

// `absent` says why there is no such case.
static void add_time(text_grid *grid, const result_case *result, const char *absent) {
    grid_add(grid, "%s",
             has_time(result) ? format_figure(result->frame_ms.value).text
             : result         ? case_status_names[result->status]
                              : absent);
}

static void add_speedup(text_grid *grid, const result_case *over, const result_case *result,
                        const char *absent) {
    if (has_time(over) && has_time(result))
        grid_add(grid, "%s", format_ratio(over->frame_ms.value / result->frame_ms.value).text);
    else
        grid_add(grid, "%s", result ? "-" : absent);
}

static void add_name(text_grid *grid, const result_run *run, const result_case *result) {
    grid_add(grid, "%s", result ? series_label(run, result).text : "");
}

// With the digits that the source gave.
static void add_published(text_grid *grid, double value, const char *unit) {
    if (isnan(value))
        grid_add(grid, "-");
    else
        grid_add(grid, "%.7g%s", value, unit);
}

static label_text variant_label(const published_row *row) {
    const size_t count = row->kind == KIND_GPU ? row->block_size : row->threads;
    char number[24], shape[48] = "";
    snprintf(number, sizeof number, "%zu", count);
    if (count > 1 && !strstr(row->variant, number))
        snprintf(shape, sizeof shape, row->kind == KIND_GPU ? "block %s" : "%s threads", number);
    label_text label;
    TEXT_COPY(label.text, row->variant);
    TEXT_APPEND(label.text, ", ", shape);
    return label;
}

static void print_rows(FILE *stream, const published_table *table, const result_run *run,
                       const char *gpu_absent) {
    text_grid grid = {0};
    grid_add_column(&grid, "particles", ALIGN_RIGHT);
    grid_add_column(&grid, "published", ALIGN_LEFT);
    grid_add_column(&grid, "ms", ALIGN_RIGHT);
    grid_add_column(&grid, "speedup", ALIGN_RIGHT);
    grid_add_column(&grid, "|", ALIGN_LEFT);
    grid_add_column(&grid, "here", ALIGN_LEFT);
    grid_add_column(&grid, "ms", ALIGN_RIGHT);
    grid_add_column(&grid, "95% interval", ALIGN_RIGHT);
    grid_add_column(&grid, "speedup", ALIGN_RIGHT);
    for (const published_row *row = table->rows; row < table->rows + table->row_count; row++) {
        const result_case *here = counterpart_of(row, run);
        const char *absent = row->kind == KIND_GPU ? gpu_absent : "not run";
        grid_add(&grid, "%s", format_count(row->particles).text);
        grid_add(&grid, "%s", *variant_label(row).text ? variant_label(row).text : "-");
        add_published(&grid, row->frame_ms, "");
        add_published(&grid, row->speedup, "x");
        grid_add(&grid, "|");
        grid_add(&grid, "%s", here ? series_label(run, here).text : "-");
        add_time(&grid, here, absent);
        grid_add(&grid, "%s", has_time(here) ? format_interval(here->frame_ms).text : "");
        add_speedup(&grid, serial_case(run, row->particles), here, absent);
    }
    grid_print(stream, &grid);
    grid_free(&grid);
}

static void print_best(FILE *stream, const result_run *run, const char *gpu_absent) {
    text_grid grid = {0};
    grid_add_column(&grid, "particles", ALIGN_RIGHT);
    grid_add_column(&grid, "serial ms", ALIGN_RIGHT);
    grid_add_column(&grid, "best CPU", ALIGN_LEFT);
    grid_add_column(&grid, "ms", ALIGN_RIGHT);
    grid_add_column(&grid, "over serial", ALIGN_RIGHT);
    grid_add_column(&grid, "GPU ms", ALIGN_RIGHT);
    grid_add_column(&grid, "over serial", ALIGN_RIGHT);
    grid_add_column(&grid, "over best CPU", ALIGN_RIGHT);
    grid_add_column(&grid, "best GPU", ALIGN_LEFT);
    size_t count = 0;
    size_t *sizes = run_sizes(run, &count);
    for (size_t i = 0; i < count; i++) {
        const result_case *serial = serial_case(run, sizes[i]), *cpu = best_cpu_case(run, sizes[i]);
        const result_case *gpu = best_gpu_case(run, sizes[i], 0);
        grid_add(&grid, "%s", format_count(sizes[i]).text);
        add_time(&grid, serial, "not run");
        add_name(&grid, run, has_time(cpu) ? cpu : NULL);
        add_time(&grid, cpu, "not run");
        add_speedup(&grid, serial, cpu, "not run");
        add_time(&grid, gpu, gpu_absent);
        add_speedup(&grid, serial, gpu, gpu_absent);
        add_speedup(&grid, cpu, gpu, gpu_absent);
        add_name(&grid, run, gpu);
    }
    free(sizes);
    grid_print(stream, &grid);
    grid_free(&grid);
}

// An item of a list, wrapped between words.
PRINTF_LIKE(2, 3) static void print_item(FILE *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vformat(format, arguments);
    va_end(arguments);
    fputc('-', stream);
    size_t used = 1;
    char *rest = NULL;
    for (char *word = strtok_r(text, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (used > 1 && used + 1 + strlen(word) > LINE_WIDTH) {
            fputs("\n ", stream);
            used = 1;
        }
        fputc(' ', stream);
        text_print(stream, word);
        used += 1 + strlen(word);
    }
    fputc('\n', stream);
    free(text);
}

static void print_hardware(FILE *stream, const published_table *table, const result_run *run,
                           const char *why_no_gpu) {
    char theirs[NOTE_SIZE] = "", ours[NOTE_SIZE];
    for (const published_row *row = table->rows; row < table->rows + table->row_count; row++)
        if (!strstr(theirs, row->hardware))
            TEXT_APPEND(theirs, " and ", row->hardware);
    TEXT_COPY(ours, json_text_at(json_object_get(run->record, "machine"), "cpu"));
    for (const result_case *at = run->cases; at < run->cases + run->case_count; at++)
        if (*at->device_kind && !case_on_cpu_device(at) && !strstr(ours, at->device))
            TEXT_APPEND(ours, " and ", at->device);
    print_item(stream, "Hardware: %s there; %s here.", *theirs ? theirs : "not stated", ours);
    if (why_no_gpu)
        print_item(stream, "There is no GPU to run on here (%s).", why_no_gpu);
}

static void print_dimensions(FILE *stream, const published_table *table, const result_run *run) {
    for (const published_row *row = table->rows; row < table->rows + table->row_count; row++) {
        if (row->dimensions == 0 || row->dimensions == 3)
            continue;
        const result_case *serial = serial_case(run, row->particles);
        char count[48] = "";
        if (serial && serial->neighbours_mean > 0)
            snprintf(count, sizeof count, " (%.0f on average)", serial->neighbours_mean);
        print_item(stream,
                   "Dimensions: %zuD there; 3D here, where a particle has more neighbours%s, so a "
                   "frame is more work.",
                   row->dimensions, count);
        return;
    }
}

// NULL if the row was matched closely. The caller frees it.
static char *row_difference(const published_row *row, const result_run *run) {
    const result_case *here = counterpart_of(row, run);
    if (row->kind == KIND_UNKNOWN)
        return text_format("The table does not say what '%s' ran on, so the best CPU solver stands "
                           "beside it. A kind column (serial, threaded or gpu) would settle that.",
                           row->variant);
    if (row->kind == KIND_THREADED && here && !row->threads)
        return text_format("Threads: not stated there; %d here.", here->key.threads);
    if (row->kind == KIND_THREADED && here && row->threads != (size_t)here->key.threads)
        return text_format("Threads: %zu there; %d here.", row->threads, here->key.threads);
    if (row->kind == KIND_GPU && here && !row->block_size)
        return text_format(
            "Block size: not stated there, so the fastest GPU case stands beside it.");
    return NULL;
}

static void print_row_differences(FILE *stream, const published_table *table,
                                  const result_run *run) {
    char *said[MOST_PUBLISHED_ROWS] = {0}, unoptimised[NOTE_SIZE] = "";
    for (size_t i = 0; i < table->row_count; i++) {
        const published_row *row = &table->rows[i];
        said[i] = row_difference(row, run);
        bool fresh = said[i] != NULL;
        for (size_t j = 0; fresh && j < i; j++)
            fresh = !said[j] || strcmp(said[i], said[j]) != 0;
        if (fresh)
            print_item(stream, "%s", said[i]);
        const char *name = *row->variant ? row->variant : "program";
        if (row->optimised == STATED_NO && !strstr(unoptimised, name))
            TEXT_APPEND(unoptimised, " and ", name);
    }
    for (size_t i = 0; i < table->row_count; i++)
        free(said[i]);
    const bool ours =
        !json_is_false(json_object_get(json_object_get(run->record, "build"), "optimised"));
    if (*unoptimised)
        print_item(stream,
                   "Optimisation: their %s code was built without it, which inflates any speedup "
                   "over that code.%s",
                   unoptimised, ours ? " Every solver here is built with it." : "");
    if (!ours)
        print_item(stream, "This build of pbfbench is not optimised, so its times mean little.");
}

static void print_workload(FILE *stream, const published_table *table, const result_run *run) {
    const json_t *used = json_object_get(run->record, "parameters");
    char iterations[48];
    snprintf(iterations, sizeof iterations, "%g iterations", json_number_at(used, "iterations"));
    char matched[NOTE_SIZE] = "The sizes", assumed[NOTE_SIZE] = "";
    text_append(table->iterations ? matched : assumed, NOTE_SIZE, ", ", iterations);
    text_append(table->vorticity ? matched : assumed, NOTE_SIZE, ", ",
                json_number_at(used, "vorticity") > 0 ? "vorticity on" : "vorticity off");
    text_append(table->viscosity ? matched : assumed, NOTE_SIZE, ", ",
                json_number_at(used, "viscosity") > 0 ? "viscosity on" : "viscosity off");
    text_append(table->readback ? matched : assumed, NOTE_SIZE, ", ",
                json_is_true(json_object_get(used, "readback"))
                    ? "positions read back from a GPU in every frame"
                    : "no readback from a GPU");
    print_item(stream, "The scene and the code: their own there; pbfbench's %s and solvers here.",
               json_text_at(used, "scene"));
    if (*assumed)
        print_item(stream, "Not stated there, and so assumed: %s.", assumed);
    fputs("\nWhat is the same\n", stream);
    print_item(stream, "%s.", matched);
}

static void print_notes(FILE *stream, const published_table *table) {
    const char *heading = "\nNotes on the published figures\n";
    for (const published_row *row = table->rows; row < table->rows + table->row_count; row++) {
        if (!*row->note)
            continue;
        fputs(heading, stream);
        heading = "";
        print_item(stream, "%s%s%s: %s", row->variant, *row->variant ? ", " : "",
                   format_count(row->particles).text, row->note);
    }
}

void print_beside(FILE *stream, const published_table *table, const result_run *run,
                  const char *why_no_gpu) {
    const char *gpu_absent = why_no_gpu ? "no GPU" : "not run";
    text_print(stream, table->source);
    fputs("\n\n", stream);
    print_rows(stream, table, run, gpu_absent);
    fputs("\nTimes are per frame. Speedups here are over the plain serial "
          "solver, " PLAIN_SERIAL_SOLVER
          ". That\nflatters a GPU, so this sets it against the best CPU "
          "solver that ran as well:\n\n",
          stream);
    print_best(stream, run, gpu_absent);
    fputs("\nWhat differs\n", stream);
    print_hardware(stream, table, run, why_no_gpu);
    print_dimensions(stream, table, run);
    print_row_differences(stream, table, run);
    print_workload(stream, table, run);
    print_notes(stream, table);
}
