// A table of text that prints in a terminal, as Markdown and as LaTeX. Start from `{0}`, add the
// columns, then the cells row by row. A column without text in any row is left out.
#pragma once

#include <stdio.h>

#include "common/problem.h"

typedef enum { ALIGN_LEFT, ALIGN_RIGHT } alignment;

typedef struct {
    char *title;
    alignment align;
    size_t widest_cell; // in characters
} grid_column;

typedef struct {
    char *text;
    bool starts_group;
} grid_cell;

typedef struct {
    grid_column *columns;
    size_t column_count;
    grid_cell *cells;
    size_t cell_count;
    bool group_pending;
} text_grid;

void grid_add_column(text_grid *grid, const char *title, alignment align);
void grid_add(text_grid *grid, const char *format, ...) PRINTF_LIKE(2, 3);
// Sets the next row apart from those above it.
void grid_begin_group(text_grid *grid);
void grid_free(text_grid *grid);

// Each escapes the text. A grid without rows writes nothing.
void grid_print(FILE *stream, const text_grid *grid);
void grid_write_markdown(FILE *stream, const text_grid *grid);
// A tabular environment that needs no package.
void grid_write_latex(FILE *stream, const text_grid *grid);
