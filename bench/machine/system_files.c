#include "bench/machine/system_files.h"

#include <stdlib.h>
#include <string.h>

#include "common/text.h"

char *system_text(const char *root, const char *path_format, ...) {
    va_list arguments;
    va_start(arguments, path_format);
    char *inner = text_vformat(path_format, arguments);
    va_end(arguments);
    char *path = text_format("%s%s", root, inner);
    FILE *stream = fopen(path, "re");
    free(path);
    free(inner);

    char *text = NULL;
    size_t capacity = 0;
    const ssize_t length = stream ? getdelim(&text, &capacity, '\0', stream) : 0;
    if (stream)
        fclose(stream);
    if (length <= 0) {
        free(text);
        return text_format("%s", "");
    }
    if (text[length - 1] == '\n')
        text[length - 1] = '\0';
    return text;
}

const char *line_after(const char *text, const char *key) {
    const size_t length = strlen(key);
    while (strncmp(text, key, length) != 0) {
        text = strchr(text, '\n');
        if (!text)
            return NULL;
        text++;
    }
    return text + length;
}
