#include "bench/machine/machine.h"
#include "build_commit.h"
#include "build_settings.h"
#include "common/hash.h"
#include "common/text.h"

#ifdef __OPTIMIZE__
enum { OPTIMISED = true };
#else
enum { OPTIMISED = false };
#endif

json_t *build_record(void) {
    return json_pack("{ss ss ss so so sb ss so}", "version", BUILD_VERSION, "commit", BUILD_COMMIT,
                     "compiler", BUILD_COMPILER, "type", text_to_json(BUILD_TYPE), "flags",
                     text_to_json(BUILD_FLAGS), "optimised", OPTIMISED, "sanitizers",
                     BUILD_SANITIZERS, "fingerprint", fingerprint_file("/proc/self/exe"));
}
