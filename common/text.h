// Strings. The program never calls setlocale, so numbers always have a decimal point.
#pragma once

#include <jansson.h>
#include <stdarg.h>
#include <stdio.h>

#include "common/problem.h"

// The caller frees the result.
char *text_format(const char *format, ...) PRINTF_LIKE(1, 2);
char *text_vformat(const char *format, va_list arguments) PRINTF_LIKE(1, 0);

// Copies as much as fits, in whole UTF-8 characters, with '?' for each byte that is not UTF-8.
void text_copy(char *target, size_t size, const char *text);
#define TEXT_COPY(array, text) text_copy(array, sizeof(array), text)

// Adds to a list in a fixed buffer, after `separator` unless it is the first item.
void text_append(char *target, size_t size, const char *separator, const char *text);
#define TEXT_APPEND(array, separator, text) text_append(array, sizeof(array), separator, text)

// The same, unless the list has that item already.
void text_append_once(char *target, size_t size, const char *separator, const char *text);
#define TEXT_APPEND_ONCE(array, separator, text)                                                   \
    text_append_once(array, sizeof(array), separator, text)

// Prints text from outside on one line: control characters, which steer a terminal, become spaces.
void text_print(FILE *stream, const char *text);

// A JSON string from any bytes.
json_t *text_to_json(const char *text);
// Adds to an array, such as that of the warnings, or returns false if it has this one already.
bool add_sentence_once(json_t *list, const char *text);
// The same from a format.
void add_sentence(json_t *list, const char *format, ...) PRINTF_LIKE(2, 3);
// A JSON number, or null for NaN and infinity, which JSON lacks.
json_t *number_to_json(double value);
// A member of an object, or "" and NaN where it is missing or of another type.
const char *json_text_at(const json_t *object, const char *key);
double json_number_at(const json_t *object, const char *key);

// A particle count as people write it: "2k", "1.5M", "7706".
typedef struct {
    char text[24];
} count_text;
count_text format_count(size_t count);
