#include "common/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/text.h"

static char *join_path(const char *folder, const char *name) {
    return folder ? text_format("%s/%s", folder, name) : text_format("%s", name);
}

static bool fail_to_write(output_file *file, int cause, problem *error) {
    fail(error, EXIT_FAILED, "cannot write %s: %s", file->path, strerror(cause ? cause : EIO));
    output_discard(file);
    return false;
}

bool output_open(output_file *file, const char *folder, const char *name, problem *error) {
    *file = (output_file){.path = join_path(folder, name)};
    // A link that the user names is followed. One inside a folder, perhaps someone else's, is not.
    struct stat status;
    if (!folder && lstat(file->path, &status) == 0 && !S_ISREG(status.st_mode)) {
        file->stream = fopen(file->path, "we");
    } else {
        file->temporary = text_format("%s.part", file->path);
        unlink(file->temporary);
        file->stream = fopen(file->temporary, "wxe");
    }
    return file->stream || fail_to_write(file, errno, error);
}

bool output_commit(output_file *file, problem *error) {
    if (fflush(file->stream) != 0 || ferror(file->stream) ||
        (file->temporary && fsync(fileno(file->stream)) != 0))
        return fail_to_write(file, errno, error);
    const int closed = fclose(file->stream);
    file->stream = NULL;
    if (closed != 0 || (file->temporary && rename(file->temporary, file->path) != 0))
        return fail_to_write(file, errno, error);
    free(file->temporary);
    free(file->path);
    *file = (output_file){0};
    return true;
}

void output_discard(output_file *file) {
    if (file->stream)
        fclose(file->stream);
    if (file->temporary)
        unlink(file->temporary);
    free(file->temporary);
    free(file->path);
    *file = (output_file){0};
}

bool check_writable(const char *path, problem *error) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return fail(error, EXIT_BAD_INPUT, "%s is a folder; name a file", path);
    // To open a pipe or a link would already disturb what is behind it.
    if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return true;
    output_file file;
    if (!output_open(&file, NULL, path, error)) {
        error->status = EXIT_BAD_INPUT;
        return false;
    }
    output_discard(&file);
    return true;
}

bool write_json_file(const char *folder, const char *name, const json_t *value, problem *error) {
    output_file file;
    if (!output_open(&file, folder, name, error))
        return false;
    if (json_dumpf(value, file.stream, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) != 0)
        return fail_to_write(&file, errno, error);
    fputc('\n', file.stream);
    return output_commit(&file, error);
}

bool make_folder(const char *path, problem *error) {
    char *partial = text_format("%s/", path);
    int cause = *path ? 0 : ENOENT;
    for (char *slash = strchr(partial + 1, '/'); slash && !cause; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST)
            cause = errno;
        *slash = '/';
    }
    if (!cause && access(partial, W_OK | X_OK) != 0)
        cause = errno;
    free(partial);
    return !cause ||
           fail(error, EXIT_BAD_INPUT, "cannot write to the folder %s: %s", path, strerror(cause));
}

bool file_exists(const char *folder, const char *name) {
    char *path = join_path(folder, name);
    const bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}
