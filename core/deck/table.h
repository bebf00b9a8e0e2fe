/* The two kinds of file behind plunge_read_table. Both may leave columns to free when they fail. */
#ifndef CORE_DECK_TABLE_H
#define CORE_DECK_TABLE_H

#include "../common/arena.h"

#include <plunge/text.h>

typedef struct {
    const char *path;
    plunge_column *columns;
    size_t column_count, row_count;
} table;

/* Whether a heading or a variable's name is one of the column's, whatever its case. */
bool table_names_column(const plunge_column *column, const char *name);

plunge_status table_from_text(table *target, arena *memory, char *text, plunge_error *error);
plunge_status table_from_netcdf(table *target, plunge_error *error);

#endif
