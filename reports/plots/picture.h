// Picture files in a folder that may be someone else's.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum { PICTURE_SVG, PICTURE_PNG } picture_format;

typedef struct {
    char *bytes; // the caller frees them
    size_t size;
} picture;

// False unless it is a regular file, not a link, that holds a whole picture of that format.
bool picture_read(const char *folder, const char *name, picture_format format, picture *result);
