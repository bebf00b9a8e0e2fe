/* Columns in text: any title, then perhaps a header, then rows of numbers. */
#include "columns.h"
#include "core/common/text.h"

#include <plunge/store.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TITLE_LINES = 1000 };

typedef struct {
    column_file *target;
    preamble above;          /* its width is 0 until the numbers begin */
    int header_width;        /* of a line that named every column; 0 without one */
    int places[MOST_FIELDS]; /* the field that holds each column */
    size_t capacity;
    const char *footer; /* a comment below the numbers that names columns, or NULL */
} reader;

static plunge_status parse_field(char *field, double *value, plunge_error *error) {
    static const char MISSING[] = "nan -nan inf -inf +inf infinity -infinity na n/a";
    if (*field && plunge_parse_real(field, value, error) == PLUNGE_OK)
        return PLUNGE_OK;
    *value = NAN;
    return !*field || text_has_word(MISSING, text_lower(field)) ? PLUNGE_OK : PLUNGE_BAD_INPUT;
}

static bool starts_as_number(const char *field) {
    return *field && strchr("0123456789+-.", *field) && strpbrk(field, "0123456789");
}

/* A row with a typo must count as data, and be refused, or it would be skipped as a title. Below a
 * header, only a row without numbers is skipped, since it may give the units. */
static bool looks_like_data(const reader *in, const fields *row) {
    int numbers = 0, likely_numbers = 0;
    double value = 0;
    for (int k = 0; k < row->count; k++) {
        numbers += plunge_parse_real(row->all[k], &value, NULL) == PLUNGE_OK;
        likely_numbers += starts_as_number(row->all[k]);
    }
    if (in->header_width)
        return numbers > 0 || in->header_width == 1 || likely_numbers == filled_width(row);
    return 2 * likely_numbers > filled_width(row);
}

/* A spreadsheet's failed formula begins with #, so it would otherwise pass for a comment. */
static bool has_error_cell(const char *line) {
    for (word_list cells = {.rest = "#N/A #VALUE! #DIV/0! #REF! #NUM! #NAME?"};
         text_next_word(&cells);)
        if (strstr(line, cells.word))
            return true;
    return false;
}

/* pandas heads unnamed columns with 0, 1, 2, after a blank for its index. */
static bool counts_from_zero(const fields *row) {
    const int first = !*row->all[0], width = filled_width(row);
    for (int k = first; k < width; k++)
        if (strcmp(row->all[k], plunge_format_name("%d", k - first).text) != 0)
            return false;
    return true;
}

static plunge_status keep_line_above(reader *in, const char *line, int width, plunge_error *error) {
    char *copy = arena_format(in->target->memory, "%s", line);
    if (!copy)
        return PLUNGE_NO_MEMORY(error);
    if (in->above.count == MOST_TITLE_LINES)
        return PLUNGE_REFUSE(error, "the first %d lines hold no row of numbers", MOST_TITLE_LINES);
    in->above.lines[in->above.count++] = copy;
    if (names_every_column(in->target, copy))
        in->header_width = width;
    return PLUNGE_OK;
}

static plunge_status begin_rows(reader *in, const fields *row, bool has_commas,
                                plunge_error *error) {
    const char *first = row->all[0];
    if (!in->header_width && in->footer)
        PLUNGE_TRY(keep_line_above(in, in->footer, filled_width(row), error));
    in->above.width = in->header_width > filled_width(row) && in->header_width == row->count
                          ? row->count
                          : filled_width(row);
    /* One field more than the header has may be the row's number. But where commas part the fields,
     * it more likely comes from a decimal comma. */
    in->above.may_have_index = !has_commas && *first && !first[strspn(first, "0123456789")];
    if (!in->header_width && in->above.width == 1 && strcmp(first, "0") == 0)
        add_note(in->target, "its first line, 0, is taken as a number; if that is pandas' "
                             "header, save it with header=False");
    return place_columns(in->target, &in->above, 0, in->places, error);
}

static plunge_status add_row(reader *in, const fields *row, plunge_error *error) {
    column_file *target = in->target;
    const int width = in->above.width;
    if (row->count < width || filled_width(row) > width)
        return PLUNGE_REFUSE(error, "this row has %d fields, not %d%s", filled_width(row), width,
                             row->count > width ? "; is a decimal comma in it?" : "");
    if (target->row_count == PLUNGE_MAX_ROWS)
        return PLUNGE_REFUSE(error, "more rows than the limit of %d", PLUNGE_MAX_ROWS);
    for (size_t c = 0; c < target->column_count; c++) {
        plunge_column *column = &target->columns[c];
        if (in->places[c] == ABSENT)
            continue;
        if (!column->values && !(column->values = malloc(in->capacity * sizeof(double))))
            return PLUNGE_NO_MEMORY(error);
        PLUNGE_TRY(parse_field(row->all[in->places[c]], column->values + target->row_count, error));
    }
    target->row_count++;
    return PLUNGE_OK;
}

static plunge_status read_line(reader *in, char *line, plunge_error *error) {
    if (has_error_cell(line))
        return PLUNGE_REFUSE(error, "this row holds a spreadsheet's error in place of a number");
    line += strspn(line, " ");
    const bool has_begun = in->above.width, is_comment = *line && strchr("#%!", *line);
    if (is_comment && has_begun)
        return PLUNGE_OK;
    line += strspn(line, "#%!"); /* NumPy writes its header as a comment */
    text_split(line, "#", false);
    char whole[4096];
    snprintf(whole, sizeof whole, "%s", has_begun ? "" : line);
    /* In a file of one column, pandas writes a missing value as "". */
    char missing[] = "nan";
    const bool is_missing = (has_begun ? in->above.width : in->header_width) == 1 &&
                            strcmp(text_trim(line), "\"\"") == 0;
    const fields row = split_fields(is_missing ? missing : line);
    if (filled_width(&row) == 0)
        return PLUNGE_OK;
    if (!has_begun && !is_comment && filled_width(&row) > 1 && counts_from_zero(&row)) {
        in->above.has_index = !*row.all[0];
        return PLUNGE_OK;
    }
    if (!has_begun && (is_comment || !looks_like_data(in, &row)))
        return keep_line_above(in, whole, filled_width(&row), error);
    if (!has_begun)
        PLUNGE_TRY(begin_rows(in, &row, strchr(whole, ','), error));
    return add_row(in, &row, error);
}

/* np.savetxt can put the columns' names in a comment below the numbers. This finds such a line. */
static const char *find_footer(const column_file *target, const char *text) {
    for (const char *end = text + strlen(text); end > text; end--) {
        const char *start = end;
        while (start > text && start[-1] != '\n')
            start--;
        char *line = arena_format(target->memory, "%.*s", (int)(end - start), start);
        if (!line || (*(line = text_trim(line)) && !strchr("#%!", *line)))
            break;
        if (mentions_two_columns(target, line += strspn(line, "#%!")))
            return line;
        end = start + (start == text);
    }
    return NULL;
}

plunge_status columns_from_text(column_file *target, char *text, plunge_error *error) {
    char *lines[MOST_TITLE_LINES];
    reader in = {.target = target, .above = {.lines = lines}, .capacity = 1};
    unwrap_braces(text);
    in.footer = find_footer(target, text);
    for (const char *c = text; *c && in.capacity < PLUNGE_MAX_ROWS; c++)
        in.capacity += *c == '\n';
    for (int number = 1; text; number++)
        PLUNGE_TRY(plunge_in_context(read_line(&in, strsep(&text, "\n"), error), error, "%s:%d",
                                     target->path, number));
    if (target->row_count == 0)
        return PLUNGE_REFUSE(error, "%s has no rows of numbers", target->path);
    return PLUNGE_OK;
}
