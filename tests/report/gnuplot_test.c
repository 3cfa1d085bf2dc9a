#include "reports/plots/gnuplot.h"

#include <stdlib.h>

#include "common/files.h"
#include "common/memory.h"
#include "common/random.h"
#include "common/text.h"
#include "tests/support/scratch.h"
#include "tests/support/test.h"

static const char *fresh_folder(const char *name) {
    problem error;
    assert_true(make_folder(scratch_path(name), &error));
    return scratch_path(name);
}

static void finish(plot_script *script, const char *folder) {
    problem error;
    fputs("plot x\n", script->stream);
    assert_true(plot_finish(script, folder, &error));
}

static void need_gnuplot(void) {
    char *path = text_format("%s", getenv("PATH") ? getenv("PATH") : ""), *rest = NULL;
    bool found = false;
    for (char *folder = strtok_r(path, ":", &rest); folder; folder = strtok_r(NULL, ":", &rest))
        found |= file_exists(folder, "gnuplot");
    free(path);
    if (!found) {
        print_message("skipped: needs gnuplot\n");
        skip();
    }
}

TEST(gnuplot_reads_any_text_back_as_it_was) {
    need_gnuplot();
    static const char *const pieces[] = {"\"", "'", "`", "@", "\\", "#", ";", "$", "{",
                                         "}",  "_", "%", "n", "1",  "0", " ", "é", "`echo x`"};
    plot_script script;
    plot_begin(&script, "echo", 200, 200);
    fputs("n = 'a macro'\nset print ", script.stream);
    plot_quote(script.stream, scratch_path("bob's \"echo\""));
    static char expected[1 << 16];
    uint64_t seed = 1;
    for (int i = 0; i < 500; i++) {
        char text[128] = "";
        for (uint64_t left = 1 + random_bits(&seed) % 8; left > 0; left--)
            TEXT_APPEND(text, "", pieces[random_bits(&seed) % COUNT_OF(pieces)]);
        fputs("\nprint ", script.stream);
        plot_quote(script.stream, text);
        TEXT_APPEND(expected, "", text);
        TEXT_APPEND(expected, "", "\n");
    }
    fputs("\nunset print\n", script.stream);
    finish(&script, fresh_folder("echo"));
    assert_string_equal(file_text(scratch_path("bob's \"echo\"")), expected);
}

TEST(text_cannot_break_the_svg) {
    need_gnuplot();
    plot_script script;
    plot_begin(&script, "xml", 400, 200);
    fputs("set title ", script.stream);
    plot_quote(script.stream, "<b>&#xZ;]]>\x01\n\xEF\xBF\xBF\xFF");
    fputc('\n', script.stream);
    finish(&script, fresh_folder("xml"));
    const char *svg = file_text(scratch_path("xml/xml.svg"));
    assert_contains(svg, "&lt;b>&amp;\u2060#xZ;]\u2060]>  ?\?<");
}

TEST(a_faulty_script_leaves_no_old_picture) {
    need_gnuplot();
    scratch_text("faulty/plot.svg", "<svg>old</svg>");
    scratch_text("faulty/plot.png", "old");
    plot_script script;
    plot_begin(&script, "plot", 200, 200);
    fputs("no such command\n", script.stream);
    finish(&script, scratch_path("faulty"));
    assert_true(file_exists(scratch_path("faulty"), "plot.gp"));
    assert_false(file_exists(scratch_path("faulty"), "plot.svg"));
    assert_false(file_exists(scratch_path("faulty"), "plot.png"));
}

TEST(a_script_that_never_ends_is_stopped) {
    need_gnuplot();
    plot_script script;
    plot_begin(&script, "plot", 200, 200);
    script.time_limit_ms = 50;
    fputs("while (1) { pause 1 }\n", script.stream);
    finish(&script, fresh_folder("endless"));
    assert_false(file_exists(scratch_path("endless"), "plot.svg"));
}

TEST(a_failed_write_is_an_error) {
    fresh_folder("blocked/plot.gp");
    plot_script script;
    plot_begin(&script, "plot", 200, 200);
    problem error;
    assert_false(plot_finish(&script, scratch_path("blocked"), &error));
    assert_int_equal(error.status, EXIT_FAILED);
    assert_contains(error.message, "plot.gp");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gnuplot_reads_any_text_back_as_it_was),
        cmocka_unit_test(text_cannot_break_the_svg),
        cmocka_unit_test(a_faulty_script_leaves_no_old_picture),
        cmocka_unit_test(a_script_that_never_ends_is_stopped),
        cmocka_unit_test(a_failed_write_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
