#include <inttypes.h>

#include "bench/machine/machine.h"
#include "build_commit.h"
#include "build_settings.h"
#include "common/text.h"

#ifdef __OPTIMIZE__
enum { OPTIMISED = true };
#else
enum { OPTIMISED = false };
#endif

// FNV-1a of the running program. It tells builds apart where the commit cannot.
static json_t *fingerprint(void) {
    FILE *program = fopen("/proc/self/exe", "rbe");
    if (!program)
        return json_null();
    uint64_t hash = 0xCBF29CE484222325U;
    unsigned char block[16384];
    for (size_t size; (size = fread(block, 1, sizeof block, program)) > 0;)
        for (size_t i = 0; i < size; i++)
            hash = (hash ^ block[i]) * 0x100000001B3U;
    const bool whole = !ferror(program);
    fclose(program);
    return whole ? json_sprintf("%016" PRIx64, hash) : json_null();
}

json_t *build_record(void) {
    return json_pack("{ss ss ss so so sb ss so}", "version", BUILD_VERSION, "commit", BUILD_COMMIT,
                     "compiler", BUILD_COMPILER, "type", text_to_json(BUILD_TYPE), "flags",
                     text_to_json(BUILD_FLAGS), "optimised", OPTIMISED, "sanitizers",
                     BUILD_SANITIZERS, "fingerprint", fingerprint());
}
