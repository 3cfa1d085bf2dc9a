#include "tests/support/scratch.h"

#include <ftw.h>
#include <libgen.h>
#include <stdlib.h>

#include "common/files.h"
#include "common/memory.h"
#include "common/text.h"
#include "tests/support/test.h"

static char *folder;
static char **kept;
static size_t kept_count;

static char *keep(char *text) {
    kept = reallocate(kept, kept_count + 1, sizeof *kept);
    return kept[kept_count++] = text;
}

static int remove_entry(const char *path, __attribute__((unused)) const struct stat *status,
                        __attribute__((unused)) int kind, __attribute__((unused)) struct FTW *at) {
    return remove(path);
}

static void remove_folder(void) {
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name) {
    if (!folder) {
        const char *parent = getenv("TMPDIR");
        folder = text_format("%s/pbfbench-test-XXXXXX", parent ? parent : "/tmp");
        assert_non_null(mkdtemp(folder));
        assert_int_equal(atexit(remove_folder), 0);
    }
    return keep(text_format("%s/%s", folder, name));
}

const char *scratch_bytes(const char *name, const void *bytes, size_t size) {
    const char *path = scratch_path(name);
    problem error;
    output_file file;
    assert_true(make_folder(dirname(keep(text_format("%s", path))), &error));
    assert_true(output_open(&file, NULL, path, &error));
    fwrite(bytes, 1, size, file.stream);
    assert_true(output_commit(&file, &error));
    return path;
}

const char *scratch_text(const char *name, const char *text) {
    return scratch_bytes(name, text, strlen(text));
}

const char *file_text(const char *path) {
    FILE *stream = fopen(path, "r");
    if (!stream) {
        fail_test("cannot read %s", path);
        return "";
    }
    char *text = NULL;
    size_t size = 0;
    const bool empty = getdelim(&text, &size, '\0', stream) < 0;
    fclose(stream);
    keep(text);
    return empty ? "" : text;
}
