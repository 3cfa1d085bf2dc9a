#include "bench/picture/canvas.h"

#include <png.h>
#include <stdlib.h>

#include "common/memory.h"

// The steps of linear light that are told apart on the way to sRGB.
enum { LIGHT_LEVELS = 4096 };

static double from_srgb(unsigned byte) {
    const double value = (byte & 0xFF) / 255.0;
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

static png_byte to_srgb(double light) {
    return (png_byte)lround(
        255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055));
}

vector colour_of(unsigned code) {
    return (vector){from_srgb(code >> 16), from_srgb(code >> 8), from_srgb(code)};
}

void draw_line(canvas *image, vector from, vector to, double width, vector colour) {
    const double reach = width / 2 + 0.5;
    const double dx = to.x - from.x, dy = to.y - from.y, length2 = dx * dx + dy * dy;
    const sample_span rows =
        span_between(fmin(from.y, to.y) - reach, fmax(from.y, to.y) + reach, CANVAS_HEIGHT);
    for (int y = rows.first; y < rows.end; y++) {
        const double enters = from.x + dx * within((y - reach - from.y) / dy, 0, 1);
        const double leaves = from.x + dx * within((y + reach - from.y) / dy, 0, 1);
        const sample_span columns =
            span_between(fmin(enters, leaves) - reach, fmax(enters, leaves) + reach, CANVAS_WIDTH);
        for (int x = columns.first; x < columns.end; x++) {
            const double along = within(((x - from.x) * dx + (y - from.y) * dy) / length2, 0, 1);
            const vector nearest = mixed(from, to, along);
            const double cover = within(reach - hypot(x - nearest.x, y - nearest.y), 0, 1);
            canvas_sample *sample = &image->at[y][x];
            if (nearest.z >= sample->nearness)
                paint(sample, mixed(vector_of(sample->colour), colour, cover));
        }
    }
}

bool print_png(FILE *stream, const canvas *image, problem *error) {
    png_byte encoded[LIGHT_LEVELS + 1];
    for (int level = 0; level <= LIGHT_LEVELS; level++)
        encoded[level] = to_srgb((double)level / LIGHT_LEVELS);
    png_byte *pixels = allocate(PICTURE_HEIGHT, PICTURE_WIDTH * sizeof(png_byte[3])),
             *next = pixels;
    for (int y = 0; y < CANVAS_HEIGHT; y += 2)
        for (int x = 0; x < CANVAS_WIDTH; x += 2)
            for (int channel = 0; channel < 3; channel++) {
                const canvas_sample *upper = &image->at[y][x], *lower = &image->at[y + 1][x];
                const double sum = upper[0].colour[channel] + upper[1].colour[channel] +
                                   lower[0].colour[channel] + lower[1].colour[channel];
                *next++ = encoded[(int)(within(sum / 4, 0, 1) * LIGHT_LEVELS)];
            }
    png_image png = {.version = PNG_IMAGE_VERSION,
                     .width = PICTURE_WIDTH,
                     .height = PICTURE_HEIGHT,
                     .format = PNG_FORMAT_RGB};
    const bool written = png_image_write_to_stdio(&png, stream, 0, pixels, 0, NULL);
    free(pixels);
    // The stream's own failure is left to its owner, who can name the cause.
    return written || ferror(stream) || fail(error, EXIT_FAILED, "%s", png.message);
}
