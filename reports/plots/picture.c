#include "reports/plots/picture.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/text.h"

enum { MOST_PICTURE_BYTES = 32 << 20 };

static bool is_whole(const picture *file, picture_format format) {
    if (format == PICTURE_SVG)
        return strstr(file->bytes, "<svg") && strstr(file->bytes, "</svg>");
    static const char start[] = "\x89PNG\r\n\x1A\n\0\0\0\rIHDR";
    static const char end[] = "\0\0\0\0IEND\xAE\x42\x60\x82";
    const size_t start_size = sizeof start - 1, end_size = sizeof end - 1;
    return file->size > start_size + end_size && memcmp(file->bytes, start, start_size) == 0 &&
           memcmp(file->bytes + file->size - end_size, end, end_size) == 0;
}

bool picture_read(const char *folder, const char *name, picture_format format, picture *result) {
    *result = (picture){0};
    char *path = text_format("%s/%s", folder, name);
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    const int file = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    free(path);
    if (file < 0)
        return false;
    struct stat status;
    bool whole = false;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) &&
        status.st_size <= MOST_PICTURE_BYTES) {
        result->size = (size_t)status.st_size;
        result->bytes = allocate(result->size + 1, 1);
        whole =
            read(file, result->bytes, result->size) == status.st_size && is_whole(result, format);
    }
    close(file);
    if (!whole) {
        free(result->bytes);
        *result = (picture){0};
    }
    return whole;
}
