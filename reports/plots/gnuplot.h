// Writes a self-contained gnuplot script and has gnuplot draw it as SVG and as PNG.
#pragma once

#include <stdio.h>

#include "common/problem.h"

enum { PLOT_FONT_SIZE = 14 }; // in the pixels of the SVG; the PNG has twice as many

typedef struct {
    FILE *stream; // takes settings, data blocks and exactly one `plot` command
    const char *name;
    int width, height;
    int time_limit_ms;
    char *text;
    size_t length;
} plot_script;

// `name` is a file name of the program's own, without an extension. The script must not move.
void plot_begin(plot_script *script, const char *name, int width, int height);

// Writes any text as a quoted string that is drawn as typed, on one line. It is not for the list
// of `set xtics (...)`, whose strings gnuplot takes as formats.
void plot_quote(FILE *stream, const char *text);

// Writes NAME.gp, NAME.svg and NAME.png into the folder and frees the script. Where gnuplot is
// missing or fails it warns and removes the pictures of any other script; only a failed write
// returns false.
bool plot_finish(plot_script *script, const char *folder, problem *error);
