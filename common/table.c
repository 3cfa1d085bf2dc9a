#include "common/table.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cells.h"
#include "common/decimal.h"
#include "common/lines.h"
#include "common/memory.h"
#include "common/text.h"

enum { MOST_TITLE_LINES = 100 };

// In the order in which they are tried on the first row.
static const char all_separators[] = ",;\t| ";

struct table {
    char *path;
    line_reader *lines;
    size_t lines_read;
    size_t row_line; // where the current row starts
    cell_row row;
    char separator;
    size_t width;          // of the first row
    const char *held_line; // read already, and due next
    bool warned_of_encoding;
    struct {
        char mark;   // the first decimal mark that was met, or 0
        bool proven; // some number shows that it does not set off thousands
        size_t line;
        char example[48];
    } decimals;
};

typedef struct {
    char *text;
    size_t number;
} kept_line;

// What is known while the first row is being looked for.
typedef struct {
    table_start_test *is_start;
    const char *expected;
    char separators[sizeof all_separators];
    kept_line titles[MOST_TITLE_LINES];
    size_t title_count;
    kept_line commented_header; // NumPy and gnuplot put the header in a comment
    char header_separator;
    size_t header_width;
} start_search;

static bool blame_line(const table *input, size_t line, problem *error) {
    return fail_within(error, "%s, line %zu", input->path, line);
}

bool table_blame(const table *input, problem *error) {
    return blame_line(input, input->row_line, error);
}

static bool next_line(table *input, const char **line, problem *error) {
    *line = input->held_line;
    input->held_line = NULL;
    if (*line)
        return true;
    input->lines_read++;
    return lines_next(input->lines, line, error) || blame_line(input, input->lines_read, error);
}

static bool is_blank(const char *line) {
    return line[strspn(line, " \t")] == '\0';
}

// A spreadsheet's #N/A, #VALUE! or #### in the first cell of a row, which is no comment.
static bool is_failed_formula(const char *text) {
    const size_t length = strspn(text, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?");
    if (length < 3 || !text[length] || !strchr(all_separators, text[length]))
        return false;
    const char *next = text + length + 1;
    const bool marked = strchr("!?", text[length - 1]) || strncmp(text, "#N/A", 4) == 0;
    return marked || (text[length] != ' ' && (isdigit((unsigned char)*next) || *next == '-'));
}

// The text of a comment, or NULL if the line is none.
static const char *comment_in(const char *line) {
    line += strspn(line, " \t");
    const bool comment =
        (*line == '#' && !is_failed_formula(line)) || *line == '%' || strncmp(line, "//", 2) == 0;
    return comment ? line + strspn(line, "#%/") : NULL;
}

typedef struct {
    size_t filled, numbers;
} census;

static census count_cells(const cell_row *row) {
    census found = {0};
    for (size_t i = 0; i < row->count; i++) {
        found.filled += *row->cells[i] != '\0';
        found.numbers += is_decimal(row->cells[i]);
    }
    return found;
}

static bool holds_only_numbers(const cell_row *row) {
    const census found = count_cells(row);
    return found.numbers == found.filled;
}

// Whether some separator makes the line a first row. It is then the current row.
static bool split_as_start(table *input, const start_search *search, const char *line) {
    for (const char *separator = search->separators; *separator; separator++) {
        input->separator = *separator;
        cells_split(&input->row, line, *separator);
        if (cells_filled_width(&input->row) > 0 &&
            search->is_start(input->row.cells, input->row.count))
            return true;
    }
    return false;
}

// Excel's "sep=;", which it also writes in quotes.
static bool take_separator_hint(start_search *search, const char *line) {
    line += *line == '"';
    if (strncasecmp(line, "sep=", 4) != 0 || !line[4] || line[4] == '"')
        return false;
    search->separators[0] = line[4];
    search->separators[1] = '\0';
    return true;
}

static void consider_comment(table *input, start_search *search, const char *comment) {
    if (!split_as_start(input, search, comment) || holds_only_numbers(&input->row))
        return;
    free(search->commented_header.text);
    search->commented_header = (kept_line){text_format("%s", comment), input->lines_read};
    search->header_separator = input->separator;
    search->header_width = cells_filled_width(&input->row);
}

// Makes the commented header the current row if `line` is a row of its data.
static bool adopt_commented_header(table *input, const start_search *search, const char *line) {
    for (const char *separator = search->separators; *separator; separator++) {
        cells_split(&input->row, line, *separator);
        if (input->row.count >= search->header_width &&
            cells_filled_width(&input->row) <= search->header_width &&
            count_cells(&input->row).numbers > 0) {
            input->separator = *separator;
            input->held_line = line;
            input->row_line = search->commented_header.number;
            cells_split(&input->row, search->commented_header.text, search->header_separator);
            return true;
        }
    }
    return false;
}

// A damaged row may have lost separators or gained a quote, so this goes by bare characters.
static bool is_mostly_figures(const char *line) {
    size_t figures = 0, letters = 0;
    for (size_t at = 0; line[at]; at++) {
        figures += strchr("0123456789.", line[at]) != NULL;
        letters += isalpha((unsigned char)line[at]) != 0;
        if (at == 3 && letters == 4)
            return false; // it opens with a word, as "Saved 2026-01-02 10:30" does
    }
    return figures > letters;
}

// Whether a line above the first row could be part of the table, so that skipping it is unsafe.
static bool resembles_row(const table *input, const char *line, cell_row *trial) {
    cells_split(trial, line, input->separator);
    const census own = count_cells(trial);
    if (!holds_only_numbers(&input->row))
        return trial->count == input->row.count && own.numbers >= 2 && own.filled >= 3;
    // Blanks also split a title, so there it takes more to be a row, or an unknown header.
    const bool tabular = input->separator == ' '
                             ? own.filled == input->row.count ||
                                   (own.numbers > 0 && is_decimal(*trial->cells)) ||
                                   2 * own.numbers > own.filled
                             : own.filled >= 3 || own.numbers > 0;
    return tabular || is_mostly_figures(line);
}

static bool check_titles(const table *input, const start_search *search, problem *error) {
    cell_row trial = {0};
    size_t at = 0;
    while (at < search->title_count && !resembles_row(input, search->titles[at].text, &trial))
        at++;
    cells_free(&trial);
    if (at == search->title_count)
        return true;
    fail(error, EXIT_BAD_INPUT,
         "'%.80s' is no %s, yet looks like part of the table that starts on line %zu; mend it or, "
         "if it is a title, put # before it",
         search->titles[at].text, search->expected, input->row_line);
    return blame_line(input, search->titles[at].number, error);
}

static bool fail_without_start(const table *input, const start_search *search, problem *error) {
    if (search->title_count == 0)
        return fail(error, EXIT_BAD_INPUT, "%s: no %s found: the file has no rows", input->path,
                    search->expected);
    return fail(error, EXIT_BAD_INPUT, "%s: no %s found; line %zu is '%.80s'", input->path,
                search->expected, search->titles[0].number, search->titles[0].text);
}

static bool find_start(table *input, start_search *search, problem *error) {
    while (search->title_count < MOST_TITLE_LINES) {
        const char *line;
        if (!next_line(input, &line, error))
            return false;
        if (!line)
            break;
        input->row_line = input->lines_read;
        if (!line[strspn(line, ",;\t| \"")] || take_separator_hint(search, line))
            continue;
        if (comment_in(line)) {
            consider_comment(input, search, comment_in(line));
            continue;
        }
        const bool starts = split_as_start(input, search, line);
        if (starts && (!search->commented_header.text || !holds_only_numbers(&input->row)))
            return check_titles(input, search, error);
        if (search->commented_header.text && adopt_commented_header(input, search, line))
            return check_titles(input, search, error);
        if (search->commented_header.text &&
            (starts || isdigit((unsigned char)*line) || *line == '-')) {
            fail(error, EXIT_BAD_INPUT,
                 "the row does not have the %zu columns that the comment on line %zu names",
                 search->header_width, search->commented_header.number);
            return table_blame(input, error);
        }
        search->titles[search->title_count++] =
            (kept_line){text_format("%s", line), input->lines_read};
    }
    return fail_without_start(input, search, error);
}

table *table_open(const char *path, table_start_test *is_start, const char *expected,
                  problem *error) {
    line_reader *lines = lines_open(path, error);
    if (!lines) {
        fail_within(error, "%s", path);
        return NULL;
    }
    table *input = allocate(1, sizeof *input);
    input->path = text_format("%s", path);
    input->lines = lines;
    start_search search = {.is_start = is_start, .expected = expected};
    memcpy(search.separators, all_separators, sizeof all_separators);
    const bool found = find_start(input, &search, error);
    for (size_t i = 0; i < search.title_count; i++)
        free(search.titles[i].text);
    free(search.commented_header.text);
    input->width = input->row.count;
    if (found)
        return input;
    table_close(input);
    return NULL;
}

void table_close(table *input) {
    if (!input)
        return;
    lines_close(input->lines);
    cells_free(&input->row);
    free(input->path);
    free(input);
}

static bool read_row(table *input, const char *line, problem *error) {
    input->row_line = input->lines_read;
    split_result result = cells_split(&input->row, line, input->separator);
    while (result == SPLIT_OPEN_QUOTE && line) {
        if (!next_line(input, &line, error))
            return false;
        if (line)
            result = cells_continue(&input->row, line);
    }
    // Between blanks an empty cell leaves no trace, so those after it would shift unnoticed.
    const size_t filled = cells_filled_width(&input->row);
    const bool shifted = input->separator == ' ' && filled > 0 && input->row.count < input->width;
    if (result == SPLIT_OPEN_QUOTE)
        fail(error, EXIT_BAD_INPUT, "a quote is never closed");
    else if (result == SPLIT_STRAY_QUOTE)
        fail(error, EXIT_BAD_INPUT, "a quote is out of place or never closed");
    else if (result == SPLIT_TOO_LONG)
        fail(error, EXIT_BAD_INPUT, "a quote is not closed within %d bytes", MOST_LINE_BYTES);
    else if (filled > input->width || shifted)
        fail(error, EXIT_BAD_INPUT, "%zu cells, but the table has %zu columns%s", filled,
             input->width,
             input->separator == ',' ? "; decimal commas need quotes, or semicolons between cells"
                                     : "");
    else
        return true;
    return table_blame(input, error);
}

// Where every marked number looks like 1,234, only the end of the file shows it to be ambiguous.
static bool check_decimal_mark(const table *input, problem *error) {
    const char mark = input->decimals.mark;
    if (!mark || input->decimals.proven || (mark == '.' && input->separator != ';'))
        return true;
    fail(error, EXIT_BAD_INPUT,
         "the '%c' in '%s' could mark decimals or thousands; write thousands without it, or add a "
         "decimal place",
         mark, input->decimals.example);
    return blame_line(input, input->decimals.line, error);
}

// A file does not say which code page it is in, so none is guessed.
static void warn_if_garbled(table *input) {
    if (input->row.garbled && !input->warned_of_encoding)
        warn("%s, line %zu: the text is not UTF-8, so some of its letters are read as '?'; save "
             "the file as UTF-8",
             input->path, input->row_line);
    input->warned_of_encoding |= input->row.garbled;
}

table_step table_next(table *input, problem *error) {
    for (;;) {
        const char *line;
        if (!next_line(input, &line, error))
            return TABLE_FAILED;
        if (!line)
            return check_decimal_mark(input, error) ? TABLE_END : TABLE_FAILED;
        if (is_blank(line) || comment_in(line))
            continue;
        if (!read_row(input, line, error))
            return TABLE_FAILED;
        warn_if_garbled(input);
        if (cells_filled_width(&input->row) > 0)
            return TABLE_ROW;
    }
}

size_t table_width(const table *input) {
    return input->row.count;
}

const char *table_text(const table *input, size_t column) {
    return column < input->row.count ? input->row.cells[column] : "";
}

// One table has one decimal mark. The other can then only be setting off thousands.
static bool note_decimal_mark(table *input, const char *text, const decimal *number) {
    if (!number->mark)
        return true;
    if (!input->decimals.mark) {
        input->decimals.mark = number->mark;
        input->decimals.line = input->row_line;
        TEXT_COPY(input->decimals.example, text);
    }
    input->decimals.proven |= !number->may_be_group;
    return number->mark == input->decimals.mark;
}

bool table_number(table *input, size_t column, double *value, problem *error) {
    const char *text = table_text(input, column);
    *value = NAN;
    if (!*text)
        return true;
    decimal number;
    if (!parse_decimal(text, &number) || !isfinite(number.value)) {
        const bool grouped = strchr(text, ',') && strchr(text, '.');
        fail(error, EXIT_BAD_INPUT, "'%.80s' in column %zu is not a finite number%s", text,
             column + 1, grouped ? "; write thousands without separators" : "");
    } else if (!note_decimal_mark(input, text, &number)) {
        fail(error, EXIT_BAD_INPUT,
             "'%.80s' in column %zu has another decimal mark than '%s' on line %zu; use one mark, "
             "and no separators between thousands",
             text, column + 1, input->decimals.example, input->decimals.line);
    } else {
        *value = number.value;
        return true;
    }
    return table_blame(input, error);
}
