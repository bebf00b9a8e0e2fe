/* Text tables: any title, then perhaps a header, then rows of numbers. */
#include "table.h"
#include "text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FIELDS = 256, ABSENT = -1 };

typedef struct {
    char *all[MOST_FIELDS];
    int count;
} fields;

typedef struct {
    table *target;
    int *places;          /* the field that holds each column */
    int width;            /* of the header or the first row; 0 before those */
    int odd_header_width; /* of the last line, if it named some columns but not all */
    size_t capacity;
} reader;

/* A comma is a decimal one only where something else plainly separates the fields. */
static const char *separators_of(char *line, bool *has_decimal_comma) {
    const bool has_semicolon = strchr(line, ';'), has_tab = strchr(text_trim(line), '\t');
    const bool comma_separates = strstr(line, ",\t") || strstr(line, "\t,") || strstr(line, ", ");
    *has_decimal_comma = has_semicolon || (has_tab && !comma_separates);
    if (has_semicolon)
        return ";";
    if (strchr(line, '|'))
        return "|";
    return strchr(line, ',') && !*has_decimal_comma ? "," : " \t";
}

static fields split(char *line) {
    bool has_decimal_comma = false;
    const char *separators = separators_of(line, &has_decimal_comma);
    fields row = {.count = 0};
    while (line && row.count < MOST_FIELDS) {
        char *field = line;
        line = text_split(field, separators, false);
        if (*separators == ' ' && !*field)
            continue;
        field = row.all[row.count++] = text_trim(text_unquote(field));
        char *comma = strchr(field, ',');
        if (comma && (has_decimal_comma || *separators == ',') && !strchr(field, '.'))
            *comma = '.';
    }
    return row;
}

static int filled_width(const fields *row) {
    int width = row->count;
    while (width > 0 && !*row->all[width - 1])
        width--;
    return width;
}

static plunge_status parse_field(char *field, double *value, plunge_error *error) {
    *value = NAN;
    const plunge_status status = *field ? plunge_parse_real(field, value, error) : PLUNGE_OK;
    if (status != PLUNGE_OK &&
        !text_has_word("nan -nan inf -inf +inf infinity -infinity na n/a", text_lower(field)))
        return status;
    if (status != PLUNGE_OK)
        *value = NAN;
    return PLUNGE_OK;
}

static bool starts_as_number(const char *field) {
    return *field && strchr("0123456789+-.", *field) && strpbrk(field, "0123456789");
}

/* A row with a typo must not pass for a title. Below a header, only a row of units may. */
static bool looks_like_data(const reader *in, const fields *row) {
    int numbers = 0, likely_numbers = 0;
    double value = 0;
    for (int k = 0; k < row->count; k++) {
        numbers += plunge_parse_real(row->all[k], &value, NULL) == PLUNGE_OK;
        likely_numbers += starts_as_number(row->all[k]);
    }
    if (in->width)
        return numbers > 0 || in->width == 1 || likely_numbers == filled_width(row);
    return 2 * likely_numbers > filled_width(row);
}

/* A spreadsheet's failed formula would otherwise pass for a comment. */
static bool has_error_cell(const char *line) {
    for (word_list cells = {.rest = "#N/A #VALUE! #DIV/0! #REF! #NUM! #NAME?"};
         text_next_word(&cells);)
        if (strstr(line, cells.word))
            return true;
    return false;
}

/* Takes the line for the header if it names the columns that are required. */
static plunge_status try_header(reader *in, fields *row, plunge_error *error) {
    const table *target = in->target;
    int width = 0, named = 0, missing = ABSENT;
    for (int k = 0; k < row->count; k++) { /* a unit in brackets is no part of the name */
        const bool is_unit = *row->all[k] == '[' || *row->all[k] == '(';
        text_split(row->all[k], "[(", false);
        if (!is_unit)
            row->all[width++] = text_trim(row->all[k]);
    }
    row->count = width;
    int places[MOST_FIELDS];
    for (size_t c = 0; c < target->column_count; c++) {
        places[c] = ABSENT;
        for (int k = 0; k < width; k++) {
            if (!table_names_column(&target->columns[c], row->all[k]))
                continue;
            if (places[c] != ABSENT)
                return PLUNGE_REFUSE(error, "the columns %s and %s mean the same; keep one",
                                     row->all[places[c]], row->all[k]);
            places[c] = k;
            named++;
        }
        if (places[c] == ABSENT && !target->columns[c].is_optional)
            missing = (int)c;
    }
    const bool is_header = missing == ABSENT;
    if (is_header) {
        memcpy(in->places, places, target->column_count * sizeof *places);
        in->width = filled_width(row);
    } else if (named > 0) {
        plunge_error_set(error, "the header names no column any of: %s",
                         target->columns[missing].names);
    }
    in->odd_header_width = !is_header && named > 0 ? filled_width(row) : 0;
    return PLUNGE_OK;
}

static plunge_status assume_order(reader *in, int width, plunge_error *error) {
    const table *target = in->target;
    int required = 0;
    for (size_t c = 0; c < target->column_count; c++) {
        required += !target->columns[c].is_optional;
        in->places[c] = (int)c < required ? (int)c : ABSENT;
    }
    in->width = width;
    if (width != required)
        return PLUNGE_REFUSE(error,
                             "a table without a header must have %d columns, but this row has %d. "
                             "Name the columns, and use no decimal comma between commas",
                             required, width);
    return PLUNGE_OK;
}

static plunge_status add_row(reader *in, const fields *row, plunge_error *error) {
    table *target = in->target;
    if (row->count < in->width || filled_width(row) > in->width)
        return PLUNGE_REFUSE(error, "this row has %d fields, not %d%s", filled_width(row),
                             in->width,
                             row->count > in->width ? "; is a decimal comma in it?" : "");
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

static plunge_status read_line(reader *in, char *line, plunge_error *header_fault,
                               plunge_error *error) {
    if (has_error_cell(line))
        return PLUNGE_REFUSE(error, "this row holds a spreadsheet's error in place of a number");
    line += strspn(line, " ");
    const bool has_begun = in->target->row_count > 0, is_comment = *line && strchr("#%!", *line);
    if (is_comment && (has_begun || in->width))
        return PLUNGE_OK;
    line += strspn(line, "#%!"); /* NumPy writes its header as a comment */
    text_split(line, "#", false);
    fields row = split(line);
    if (filled_width(&row) == 0)
        return PLUNGE_OK;
    if (!has_begun && (is_comment || !looks_like_data(in, &row))) {
        const plunge_status status = try_header(in, &row, header_fault);
        return status == PLUNGE_OK ? status : PLUNGE_REFUSE(error, "%s", header_fault->message);
    }
    if (!in->width && in->odd_header_width == filled_width(&row))
        return PLUNGE_REFUSE(error, "above this row, %s", header_fault->message);
    if (!in->width)
        PLUNGE_TRY(assume_order(in, filled_width(&row), error));
    return add_row(in, &row, error);
}

plunge_status table_from_text(table *target, arena *memory, char *text, plunge_error *error) {
    if (target->column_count > MOST_FIELDS)
        return PLUNGE_FAIL(error, "cannot read more than %d columns", MOST_FIELDS);
    reader in = {target, arena_alloc(memory, target->column_count, sizeof(int)), .capacity = 1};
    if (!in.places)
        return PLUNGE_NO_MEMORY(error);
    for (const char *c = text; *c && in.capacity < PLUNGE_MAX_ROWS; c++)
        in.capacity += *c == '\n';
    plunge_error header_fault = {""};
    for (int number = 1; text; number++)
        PLUNGE_TRY(plunge_in_context(read_line(&in, strsep(&text, "\n"), &header_fault, error),
                                     error, "%s:%d", target->path, number));
    if (target->row_count == 0)
        return PLUNGE_REFUSE(error, "%s has no rows of numbers", target->path);
    return PLUNGE_OK;
}
