#include "reports/record.h"

#include <errno.h>
#include <iconv.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"

// One byte past the limit, if the file has it.
static char *read_bytes(const char *path, size_t *size, problem *error) {
    FILE *stream = fopen(path, "re");
    char *bytes = allocate(MOST_RECORD_BYTES + 2, 1);
    *size = stream ? fread(bytes, 1, MOST_RECORD_BYTES + 1, stream) : 0;
    if (!stream || ferror(stream)) {
        fail(error, EXIT_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        free(bytes);
        bytes = NULL;
    }
    if (stream)
        fclose(stream);
    return bytes;
}

// Windows editors and PowerShell add a byte-order mark, and may save as UTF-16. Text that does not
// convert is cut short there, which the parser then reports.
static void convert_to_utf8(char **bytes, size_t *size) {
    if (strncmp(*bytes, "\xEF\xBB\xBF", 3) == 0)
        memset(*bytes, ' ', 3);
    if (strncmp(*bytes, "\xFF\xFE", 2) != 0 && strncmp(*bytes, "\xFE\xFF", 2) != 0)
        return;
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)converter == -1)
        return;
    size_t room = 2 * *size;
    char *converted = allocate(room, 1), *from = *bytes, *to = converted;
    iconv(converter, &from, size, &to, &room);
    iconv_close(converter);
    free(*bytes);
    *bytes = converted;
    *size = (size_t)(to - converted);
}

// Measured before parsing, because the parser recurses.
static bool nests_too_deep(const char *text, size_t size) {
    bool in_string = false;
    long depth = 0;
    for (size_t i = 0; i < size && depth <= MOST_RECORD_DEPTH; i++) {
        if (text[i] == '"')
            in_string = !in_string;
        else if (in_string)
            i += text[i] == '\\';
        else
            depth += (text[i] == '[' || text[i] == '{') - (text[i] == ']' || text[i] == '}');
    }
    return depth > MOST_RECORD_DEPTH;
}

static json_t *parse(char **bytes, size_t size, problem *error) {
    if (size > MOST_RECORD_BYTES) {
        fail(error, EXIT_BAD_INPUT, "larger than the limit of %d MiB", MOST_RECORD_BYTES >> 20);
        return NULL;
    }
    convert_to_utf8(bytes, &size);
    if (nests_too_deep(*bytes, size)) {
        fail(error, EXIT_BAD_INPUT, "nested deeper than the limit of %d levels", MOST_RECORD_DEPTH);
        return NULL;
    }
    json_error_t cause;
    json_t *record = json_loadb(*bytes, size, JSON_REJECT_DUPLICATES, &cause);
    if (!record)
        fail(error, EXIT_BAD_INPUT, "line %d is not valid JSON: %s", cause.line, cause.text);
    return record;
}

static bool check_content(const json_t *record, problem *error) {
    const double format = json_number_at(record, "format");
    if (!(format >= 1) || format != floor(format))
        return fail(error, EXIT_BAD_INPUT, "no \"format\" version, so pbfbench did not write it");
    if (format > RESULT_FORMAT_VERSION)
        return fail(error, EXIT_BAD_INPUT,
                    "format %g is newer than this pbfbench, which reads up to format %d; use a "
                    "newer release",
                    format, RESULT_FORMAT_VERSION);
    return json_array_size(json_object_get(json_object_get(record, "plan"), "cases")) <=
               MOST_CASES ||
           fail(error, EXIT_BAD_INPUT, "the plan is past the limit of %d cases", MOST_CASES);
}

json_t *record_read(const char *path, problem *error) {
    size_t size = 0;
    char *bytes = read_bytes(path, &size, error);
    if (!bytes)
        return NULL;
    json_t *record = parse(&bytes, size, error);
    free(bytes);
    if (record && check_content(record, error))
        return record;
    json_decref(record);
    fail_within(error, "%s", path);
    return NULL;
}

static bool is_unknown(const json_t *value) {
    return !value || json_is_null(value);
}

// Tools that rewrite JSON turn 1.0 into 1, and a file holds fewer digits than memory does.
static bool same_scalar(const json_t *a, const json_t *b) {
    if (json_is_number(a) && json_is_number(b))
        return fabs(json_number_value(a) - json_number_value(b)) <=
               1e-13 * fabs(json_number_value(a));
    return (is_unknown(a) && is_unknown(b)) || json_equal(a, b);
}

static bool same_value(const json_t *a, const json_t *b) {
    if (!json_is_array(a) || !json_is_array(b) || json_array_size(a) != json_array_size(b))
        return same_scalar(a, b);
    for (size_t i = 0; i < json_array_size(a); i++)
        if (!same_scalar(json_array_get(a, i), json_array_get(b, i)))
            return false;
    return true;
}

static char *value_text(const json_t *value) {
    return is_unknown(value)
               ? text_format("not set")
               : allocated(json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)));
}

static void note_difference(difference_text *found, const char *name, const json_t *first,
                            const json_t *second) {
    const json_t *a = json_object_get(first, name), *b = json_object_get(second, name);
    if (same_value(a, b))
        return;
    char *one = value_text(a), *other = value_text(b);
    char *phrase = text_format("%s is %s against %s", name, one, other);
    TEXT_APPEND(found->text, ", ", phrase);
    free(phrase);
    free(other);
    free(one);
}

bool same_input(const json_t *first, const json_t *second) {
    const char *hash = json_text_at(json_object_get(first, "parameters"), "input_hash");
    return *hash &&
           strcmp(hash, json_text_at(json_object_get(second, "parameters"), "input_hash")) == 0;
}

difference_text record_difference(const json_t *first, const json_t *second, const char *part) {
    json_t *a = json_object_get(first, part), *b = json_object_get(second, part);
    difference_text found = {""};
    const bool any_name = same_input(first, second);
    for (void *at = json_object_iter(a); at; at = json_object_iter_next(a, at))
        if (!any_name || strcmp(json_object_iter_key(at), "scene") != 0)
            note_difference(&found, json_object_iter_key(at), a, b);
    for (void *at = json_object_iter(b); at; at = json_object_iter_next(b, at))
        if (!json_object_get(a, json_object_iter_key(at)))
            note_difference(&found, json_object_iter_key(at), a, b);
    return found;
}

difference_text hardware_difference(const json_t *first, const json_t *second) {
    static const char *const names[] = {"cpu", "cpu_signature", "architecture", "cores",
                                        "hardware_threads"};
    difference_text found = {""};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        note_difference(&found, names[i], first, second);
    return found;
}

bool same_plugins(const json_t *first, const json_t *second) {
    const json_t *a = json_object_get(first, "plugins"), *b = json_object_get(second, "plugins");
    for (size_t i = 0; i < json_array_size(a) || i < json_array_size(b); i++)
        if (strcmp(json_text_at(json_array_get(a, i), "fingerprint"),
                   json_text_at(json_array_get(b, i), "fingerprint")) != 0)
            return false;
    return true;
}
