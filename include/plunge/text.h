/* Reading what people type: text files in any common encoding, numbers, lists and tables. */
#ifndef PLUNGE_TEXT_H
#define PLUNGE_TEXT_H

#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>

PLUNGE_BEGIN_INTERFACE

/* Takes 0.001, 1e-3, 1d-3, 1*^-3 and 1/1000, in any locale. A refusal gives the likely cause. */
plunge_status plunge_parse_real(const char *text, double *value, plunge_error *error);

/* A mode (l, m). */
typedef struct {
    int l, m;
} plunge_lm;

/* Reads "2,2 3,3" or "(2,2), (3,3)". An l alone has m = PLUNGE_EVERY_M. */
enum { PLUNGE_EVERY_M = -100000, PLUNGE_MAX_MODES = 256 };
plunge_status plunge_parse_modes(const char *text, plunge_lm modes[PLUNGE_MAX_MODES], size_t *count,
                                 plunge_error *error);

/* A column of a table, or a variable along one dimension of a NetCDF file. */
typedef struct {
    const char *names; /* any of these, in lower case, between spaces; a final * matches any end */
    bool is_optional;
    double *values; /* NULL if absent; the caller frees it. A blank entry is NaN */
} plunge_column;

enum { PLUNGE_MAX_ROWS = 200000 };

/* Reads a text table or a NetCDF file. A table without a header has its columns in this order. */
plunge_status plunge_read_table(const char *path, plunge_column *columns, size_t column_count,
                                size_t *row_count, plunge_error *error);

/* The same, and `notes` takes what was guessed or left out, a line for each. Tell the user. */
plunge_status plunge_read_table_with_notes(const char *path, plunge_column *columns,
                                           size_t column_count, size_t *row_count,
                                           plunge_error *notes, plunge_error *error);

PLUNGE_END_INTERFACE

#endif
