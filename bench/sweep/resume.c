#include "bench/sweep/resume.h"

#include "common/memory.h"
#include "common/text.h"
#include "reports/record.h"
#include "reports/store.h"

static bool same_member(const json_t *before, const json_t *now, const char *key) {
    return json_equal(json_object_get(before, key), json_object_get(now, key));
}

static bool same_plugins(const json_t *before, const json_t *now) {
    bool same = json_array_size(before) == json_array_size(now);
    for (size_t i = 0; same && i < json_array_size(now); i++)
        same = same_member(json_array_get(before, i), json_array_get(now, i), "fingerprint");
    return same;
}

static bool same_sweep(const json_t *before, const json_t *now, problem *error) {
    static const char *const parts[] = {"parameters", "options", "sampling", "build"};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const difference_text difference = record_difference(before, now, parts[i]);
        if (*difference.text)
            return fail(error, EXIT_BAD_INPUT, "it differs in its %s: %s", parts[i],
                        difference.text);
    }
    const difference_text hardware =
        hardware_difference(json_object_get(before, "machine"), json_object_get(now, "machine"));
    if (*hardware.text)
        return fail(error, EXIT_BAD_INPUT, "it ran on other hardware: %s", hardware.text);
    if (!same_plugins(json_object_get(before, "plugins"), json_object_get(now, "plugins")))
        return fail(error, EXIT_BAD_INPUT, "it had other plug-ins, or other builds of them");
    const json_t *old_plan = json_object_get(before, "plan"), *plan = json_object_get(now, "plan");
    if (!same_member(old_plan, plan, "cases"))
        return fail(error, EXIT_BAD_INPUT,
                    "it has other solvers, particles, threads or block sizes");
    const difference_text difference = record_difference(before, now, "plan");
    return !*difference.text ||
           fail(error, EXIT_BAD_INPUT, "it differs in its plan: %s", difference.text);
}

static void add_new_warnings(json_t *known, const json_t *fresh) {
    for (size_t i = 0; i < json_array_size(fresh); i++) {
        size_t at = 0;
        while (at < json_array_size(known) &&
               !json_equal(json_array_get(known, at), json_array_get(fresh, i)))
            at++;
        if (at == json_array_size(known))
            json_array_append(known, json_array_get(fresh, i));
    }
}

bool resume_run(result_run *run, problem *error) {
    result_run stored = {0};
    bool fine = store_read(run->folder, &stored, error);
    if (fine && !same_sweep(stored.record, run->record, error)) {
        TEXT_APPEND(
            error->message, "; ",
            "repeat the command in its run.json with the same build, or choose a new --out");
        fine = false;
    }
    if (!fine) {
        run_free(&stored);
        return fail_within(error, "cannot resume %s", run->folder);
    }
    add_new_warnings(json_object_get(stored.record, "warnings"),
                     json_object_get(run->record, "warnings"));
    if (*json_text_at(run->record, "label"))
        json_object_set(stored.record, "label", json_object_get(run->record, "label"));
    run_free(run);
    *run = stored;
    return true;
}
