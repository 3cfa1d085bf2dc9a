#include <stdlib.h>
#include <string.h>

#include "common/files.h"
#include "common/text.h"
#include "reports/columns.h"
#include "reports/escape.h"
#include "reports/profile/plots.h"

const json_t *profile_subject(const json_t *record) {
    return json_array_get(json_object_get(record, "cases"),
                          (size_t)json_integer_value(json_object_get(record, "subject")));
}

char *profile_caption(const json_t *record) {
    const json_t *subject = profile_subject(record);
    const bool on_host = strcmp(json_text_at(subject, "device"), "cpu") == 0 &&
                         !*json_text_at(subject, "device_kind");
    char caption[NOTE_SIZE] = "";
    TEXT_APPEND(caption, "", json_text_at(record, "label"));
    TEXT_APPEND(caption, ": ", json_text_at(json_object_get(record, "parameters"), "scene"));
    TEXT_APPEND(caption, " on ",
                on_host ? json_text_at(json_object_get(record, "machine"), "cpu")
                        : json_text_at(subject, "device"));
    TEXT_APPEND(caption, ", with ", json_text_at(subject, "isa"));
    return text_format("%s", caption);
}

void begin_profile_plot(canvas *plot, const json_t *record, const char *topic, const char *remark) {
    char *caption = profile_caption(record);
    char *title = text_format("%s: %s", topic, json_text_at(record, "title"));
    char *subtitle = text_format("%s. %s", caption, remark);
    canvas_begin(plot, title, subtitle);
    free(subtitle);
    free(title);
    free(caption);
}

int phase_of_row(const json_t *row) {
    int phase = 0;
    while (phase < PHASE_COUNT && strcmp(phase_names[phase], json_text_at(row, "phase")) != 0)
        phase++;
    return phase;
}

static void write_line(FILE *stream, json_t *row, bool header) {
    const char *key = NULL, *separator = "";
    json_t *value = NULL;
    json_object_foreach(row, key, value) {
        if (json_is_array(value))
            continue;
        fputs(separator, stream);
        separator = ",";
        if (header || json_is_string(value))
            write_csv_text(stream, header ? key : json_string_value(value));
        else if (json_is_integer(value))
            fprintf(stream, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        else if (json_is_real(value))
            write_csv_figure(stream, json_real_value(value));
    }
    fputc('\n', stream);
}

// Every row has the same members in the same order. Without rows there is no file.
static bool write_rows(const json_t *rows, const char *folder, const char *name, problem *error) {
    output_file file;
    if (json_array_size(rows) == 0)
        return true;
    if (!output_open(&file, folder, name, error))
        return false;
    write_line(file.stream, json_array_get(rows, 0), true);
    for (size_t i = 0; i < json_array_size(rows); i++)
        write_line(file.stream, json_array_get(rows, i), false);
    return output_commit(&file, error);
}

bool save_profile(const json_t *record, const char *folder, problem *error) {
    const json_t *phases = json_object_get(record, "phases");
    return write_json_file(folder, "profile.json", record, error) &&
           write_rows(json_object_get(record, "cases"), folder, "cases.csv", error) &&
           write_rows(phases, folder, "phases.csv", error) &&
           write_rows(json_object_get(record, "roofs"), folder, "roofs.csv", error) &&
           (json_array_size(phases) == 0 || (plot_profile_phases(record, folder, error) &&
                                             plot_profile_roofline(record, folder, error) &&
                                             plot_profile_scaling(record, folder, error)));
}
