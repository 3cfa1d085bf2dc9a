#include "reports/report.h"

#include "reports/html/page.h"
#include "reports/plots/plots.h"

bool write_report(const result_run *runs, size_t count, const char *folder, problem *error) {
    overview view = overview_create(runs, count);
    const bool written = plot_frame_time(&view, folder, error) &&
                         plot_speedup(&view, folder, error) && plot_phases(&view, folder, error) &&
                         write_page(&view, folder, error);
    overview_free(&view);
    return written;
}
