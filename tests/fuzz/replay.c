// Gives a fuzz target each file that is named, without libFuzzer.
#include <sys/stat.h>

#include "common/memory.h"
#include "tests/fuzz/target.h"

int main(int count, char **paths) {
    REQUIRE(count > 1);
    for (int i = 1; i < count; i++) {
        fprintf(stderr, "%s\n", paths[i]);
        struct stat status;
        FILE *file = fopen(paths[i], "re");
        REQUIRE(file && fstat(fileno(file), &status) == 0 && status.st_size > 0);
        const size_t size = (size_t)status.st_size;
        uint8_t *bytes = allocate(size, 1);
        REQUIRE(fread(bytes, 1, size, file) == size);
        fclose(file);
        LLVMFuzzerTestOneInput(bytes, size);
        free(bytes);
    }
    return 0;
}
