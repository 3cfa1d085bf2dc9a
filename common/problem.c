#include "common/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/text.h"

bool fail(problem *error, exit_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = text_vformat(format, arguments);
    va_end(arguments);
    error->status = status;
    TEXT_COPY(error->message, message);
    free(message);
    return false;
}

bool fail_within(problem *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *context = text_vformat(format, arguments);
    va_end(arguments);
    fail(error, error->status, "%s: %s", context, error->message);
    free(context);
    return false;
}

PRINTF_LIKE(2, 0)
static void print_line(const char *prefix, const char *format, va_list arguments) {
    char *message = text_vformat(format, arguments);
    fputs(prefix, stderr);
    text_print(stderr, message);
    fputc('\n', stderr);
    free(message);
}

void tell(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line("", format, arguments);
    va_end(arguments);
}

void warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line("pbfbench: warning: ", format, arguments);
    va_end(arguments);
}
