#include "series.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void print_csv(const series *data, FILE *stream) {
    const series_column *end = data->columns + data->column_count;
    fputs(data->columns[0].name.text, stream);
    for (const series_column *c = data->columns + 1; c < end; c++)
        if (c->is_complex)
            fprintf(stream, ",%s_re,%s_im", c->name.text, c->name.text);
        else
            fprintf(stream, ",%s", c->name.text);
    for (size_t row = 0; row < data->length && !ferror(stream); row++) {
        fprintf(stream, "\n%.17g", data->columns[0].values[row]);
        for (const series_column *c = data->columns + 1; c < end; c++)
            if (c->is_complex)
                fprintf(stream, ",%.17g,%.17g", c->values[2 * row], c->values[2 * row + 1]);
            else
                fprintf(stream, ",%.17g", c->values[row]);
    }
    fputc('\n', stream);
}

/* NaN stands for a number that was not given, and is left out. */
static plunge_status add_number(plunge_results *file, const char *name, const char *units,
                                const char *description, double value, plunge_error *error) {
    const plunge_variable number = {
        .name = name, .units = units ? units : "1", .description = description, .values = &value};
    return isnan(value) ? PLUNGE_OK : plunge_results_add(file, &number, error);
}

/* A number becomes a variable, and a choice a global attribute. */
static plunge_status add_parameters(const plunge_request *request, plunge_results *file,
                                    plunge_error *error) {
    const bool is_physical = !isnan(request->primary_mass_msun);
    const plunge_parameter *parameter = NULL;
    for (size_t k = 0; (parameter = plunge_parameter_at(k)); k++) {
        if (!parameter->stored_as)
            continue;
        const double value = plunge_request_value(request, parameter);
        const char *units = is_physical ? parameter->physical_units : parameter->units;
        if (parameter->type == PLUNGE_PARAMETER_CHOICE)
            PLUNGE_TRY(plunge_results_set_text(file, parameter->stored_as,
                                               parameter->word((size_t)value), error));
        else
            PLUNGE_TRY(
                add_number(file, parameter->stored_as, units, parameter->help, value, error));
    }
    return PLUNGE_OK;
}

static plunge_status write_netcdf(const series *data, plunge_results *file, const char *path,
                                  plunge_error *error) {
    PLUNGE_TRY(plunge_results_set_text(file, "plunge_version", plunge_version(), error));
    PLUNGE_TRY(add_parameters(data->request, file, error));
    PLUNGE_TRY(add_number(file, "inclination", "rad", "inclination", data->inclination, error));
    PLUNGE_TRY(add_number(file, "phase", "rad", "reference phase", data->phase, error));
    for (size_t k = 0; k < data->column_count; k++) {
        const series_column *column = &data->columns[k];
        const plunge_variable variable = {.name = column->name.text,
                                          .units = column->units,
                                          .axes = {"time"},
                                          .length = data->length,
                                          .is_complex = column->is_complex,
                                          .values = column->values};
        if (!plunge_results_find(file, variable.name)) /* a mode may be asked for twice */
            PLUNGE_TRY(plunge_results_add(file, &variable, error));
    }
    return plunge_results_write(file, path, error);
}

static bool ends_with_any(const char *path, const char *endings) {
    const char *dot = strrchr(path, '.');
    return dot && strcasestr(endings, plunge_format_name("%s ", dot).text);
}

static plunge_status write_new_file(const series *data, const char *path, bool is_netcdf,
                                    plunge_error *error) {
    FILE *stream = fopen(path, "wx");
    if (!stream)
        return PLUNGE_REFUSE(error, "cannot write %s: %s%s", path, strerror(errno),
                             errno == EEXIST ? "; choose another name, or add --overwrite" : "");
    plunge_status status = PLUNGE_OK;
    if (is_netcdf) {
        plunge_results *file = plunge_results_new();
        status = file ? write_netcdf(data, file, path, error) : PLUNGE_NO_MEMORY(error);
        plunge_results_free(file);
    } else {
        print_csv(data, stream);
    }
    const bool has_failed = ferror(stream);
    if (fclose(stream) != 0 || has_failed)
        status = PLUNGE_FAIL(error, "cannot write %s: %s", path, strerror(errno));
    if (status != PLUNGE_OK)
        remove(path);
    return status;
}

/* The old file stays until the new one is whole. */
static plunge_status replace_file(const series *data, const char *path, bool is_netcdf,
                                  plunge_error *error) {
    struct stat about;
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return PLUNGE_REFUSE(error, "cannot replace %s: it is not a regular file", path);
    char *draft = NULL;
    if (asprintf(&draft, "%s.new-%ld", path, (long)getpid()) < 0)
        return PLUNGE_NO_MEMORY(error);
    plunge_status status = write_new_file(data, draft, is_netcdf, error);
    if (status == PLUNGE_OK && rename(draft, path) != 0) {
        status = PLUNGE_FAIL(error, "cannot replace %s: %s", path, strerror(errno));
        remove(draft);
    }
    free(draft);
    return status;
}

plunge_status write_series(const series *data, const char *path, bool overwrites,
                           plunge_error *error) {
    if (!path || strcmp(path, "-") == 0) {
        print_csv(data, stdout);
        return PLUNGE_OK;
    }
    if (ends_with_any(path,
                      ".npy .npz .mat .json .fits .gwf .xml .xls .xlsx .parquet .pkl .gz .bz2 "
                      ".xz .zip .png .pdf .tsv "))
        return PLUNGE_REFUSE(error,
                             "cannot write %s: the formats are CSV, and NetCDF-4 for a name "
                             "that ends in .nc or .h5",
                             path);
    const bool is_netcdf = ends_with_any(path, ".nc .nc4 .cdf .h5 .hdf5 .hdf ");
    return (overwrites ? replace_file : write_new_file)(data, path, is_netcdf, error);
}
