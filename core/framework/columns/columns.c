/* Opens a file of columns, and hands it to the reader for its kind. */
#include "columns.h"

#include "core/common/text.h"
#include "core/framework/files/files.h"
#include "core/framework/files/netcdf_access.h"

#include <stdlib.h>

enum { MOST_BYTES = 64 << 20 };

static plunge_status read_file(column_file *target, plunge_error *error) {
    arena *memory = target->memory;
    char *bytes = NULL, *text = NULL;
    size_t size = 0;
    PLUNGE_TRY(file_read(memory, target->path, MOST_BYTES, &bytes, &size, error));
    if (text_is_netcdf(bytes, size) || is_hdf5(bytes, size))
        return columns_from_datasets(target, bytes, size, error);
    PLUNGE_TRY(plunge_in_context(text_decode(memory, bytes, size, &text, error), error, "%s",
                                 target->path));
    return columns_from_text(target, text, error);
}

plunge_status plunge_read_table_with_notes(const char *path, plunge_column *columns,
                                           size_t column_count, size_t *row_count,
                                           plunge_error *notes, plunge_error *error) {
    if (column_count > MOST_FIELDS)
        return PLUNGE_FAIL(error, "cannot read more than %d columns", MOST_FIELDS);
    plunge_error_set(notes, "%s", "");
    for (size_t k = 0; k < column_count; k++)
        columns[k].values = NULL;
    arena memory = {0};
    column_file target = {.path = path,
                          .columns = columns,
                          .column_count = column_count,
                          .notes = notes,
                          .memory = &memory};
    const plunge_status status = read_file(&target, error);
    arena_free(&memory);
    *row_count = target.row_count;
    for (size_t k = 0; status != PLUNGE_OK && k < column_count; k++) {
        free(columns[k].values);
        columns[k].values = NULL;
    }
    return status;
}

plunge_status plunge_read_table(const char *path, plunge_column *columns, size_t column_count,
                                size_t *row_count, plunge_error *error) {
    return plunge_read_table_with_notes(path, columns, column_count, row_count, NULL, error);
}
