#include "bench/picture/viewpoint.h"

#include "bench/picture/canvas.h"

static const double distance_in_diagonals = 2.2;
// The lower margin is the wider, to hold the legend.
static const double side_margin = 90, upper_margin = 60, lower_margin = 130;

vector tank_corner(const pbf_model *model, int index) {
    return (vector){index & 1 ? model->box[0] : 0, index & 2 ? model->box[1] : 0,
                    index & 4 ? model->box[2] : 0};
}

viewpoint viewpoint_on(const pbf_model *model, const camera *view) {
    const vector diagonal = tank_corner(model, 7);
    viewpoint from = {.axes = frame_facing(view->azimuth, view->elevation), .focal_length = 1};
    from.eye =
        moved(scaled(diagonal, 0.5), from.axes.back, distance_in_diagonals * magnitude(diagonal));
    double left = 0, right = 0, top = 0, bottom = 0;
    for (int corner = 0; corner < 8; corner++) {
        const vector seen = project(&from, tank_corner(model, corner));
        left = fmin(left, seen.x);
        right = fmax(right, seen.x);
        top = fmin(top, seen.y);
        bottom = fmax(bottom, seen.y);
    }
    const double width = CANVAS_WIDTH - 2 * side_margin;
    const double height = CANVAS_HEIGHT - upper_margin - lower_margin;
    // Zooming in closes on where the fluid gathers: low down, unless it is weightless.
    vector focus = scaled(diagonal, 0.5);
    focus.y *= model->gravity[1] < 0 ? 0.3 : 1;
    const vector middle =
        mixed((vector){(left + right) / 2, (top + bottom) / 2, 0}, project(&from, focus),
              within(1 - 1 / (view->zoom * view->zoom), 0, 1));
    from.focal_length = view->zoom * fmin(width / (right - left), height / (bottom - top));
    from.centre_x = side_margin + width / 2 - from.focal_length * middle.x;
    from.centre_y = upper_margin + height / 2 - from.focal_length * middle.y;
    return from;
}

vector project(const viewpoint *from, vector point) {
    const vector seen = into_frame(&from->axes, moved(point, from->eye, -1));
    const double nearness = -1 / seen.z, scale = from->focal_length * nearness;
    return (vector){from->centre_x + scale * seen.x, from->centre_y - scale * seen.y, nearness};
}

vector sight_line(const viewpoint *from, int column, int row) {
    return out_of_frame(
        &from->axes, (vector){column - from->centre_x, from->centre_y - row, -from->focal_length});
}
