/* Reads columns of numbers from a user's file, such as a force file, for plunge_read_table. The
 * file may be text, NetCDF or HDF5. When a reader fails, the caller must still free the columns. */
#ifndef CORE_FRAMEWORK_COLUMNS_COLUMNS_H
#define CORE_FRAMEWORK_COLUMNS_COLUMNS_H

#include "core/common/arena.h"

#include <plunge/text.h>

enum { MOST_FIELDS = 256, ABSENT = -1 };

typedef struct {
    const char *path;
    plunge_column *columns;
    size_t column_count, row_count;
    plunge_error *notes;
    arena *memory;
} column_file;

typedef struct {
    char *all[MOST_FIELDS];
    int count;
} fields;

/* text_rows.c and datasets.c */
plunge_status columns_from_text(column_file *target, char *text, plunge_error *error);
plunge_status columns_from_datasets(column_file *target, char *bytes, size_t size,
                                    plunge_error *error);

/* fields.c. Rewrites a Mathematica list, {{1, 2}, {3, 4}}, with one row on each line. */
void unwrap_braces(char *text);

/* Cuts the line up, so the fields point into it. */
fields split_fields(char *line);

/* The number of fields, without the empty ones at the end. */
int filled_width(const fields *row);

/* header.c. A note tells the user what was assumed about the file. */
void add_note(const column_file *target, const char *format, ...) PLUNGE_PRINTF(2);

/* The column that a heading or a variable names, whatever its case; or ABSENT. */
int column_named(const column_file *target, const char *name);

/* The lines above the numbers, among which is any header, and the number of fields in a row. */
typedef struct {
    char **lines;
    size_t count;
    int width;
    bool may_have_index; /* the first field is a whole number, so it may only count the rows */
    bool has_index;      /* the first field counts the rows, as pandas' header shows */
} preamble;

bool names_every_column(const column_file *target, const char *line);
bool mentions_two_columns(const column_file *target, const char *line);

/* Finds the field that holds each column, or ABSENT. Without a header the columns go by position,
 * and a row may then have up to `spare` more fields than are required. */
plunge_status place_columns(const column_file *target, const preamble *above, int spare,
                            int *places, plunge_error *error);

#endif
