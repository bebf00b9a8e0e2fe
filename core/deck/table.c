#include "table.h"

#include "../files/files.h"
#include "text.h"

#include <stdlib.h>

enum { TABLE_MAX_BYTES = 64 << 20 };

static plunge_status read_file(arena *memory, table *target, plunge_error *error) {
    char *bytes = NULL, *text = NULL;
    size_t size = 0;
    PLUNGE_TRY(file_read(memory, target->path, TABLE_MAX_BYTES, &bytes, &size, error));
    if (text_is_netcdf(bytes, size))
        return table_from_netcdf(target, error);
    PLUNGE_TRY(plunge_in_context(text_decode(memory, bytes, size, &text, error), error, "%s",
                                 target->path));
    return table_from_text(target, memory, text, error);
}

plunge_status plunge_read_table(const char *path, plunge_column *columns, size_t column_count,
                                size_t *row_count, plunge_error *error) {
    for (size_t k = 0; k < column_count; k++)
        columns[k].values = NULL;
    arena memory = {0};
    table target = {path, columns, column_count, 0};
    const plunge_status status = read_file(&memory, &target, error);
    arena_free(&memory);
    *row_count = target.row_count;
    for (size_t k = 0; status != PLUNGE_OK && k < column_count; k++) {
        free(columns[k].values);
        columns[k].values = NULL;
    }
    return status;
}
