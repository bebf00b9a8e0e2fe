#include "series.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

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

static plunge_status write_netcdf(const series *data, plunge_results *file, const char *path,
                                  plunge_error *error) {
    const plunge_request *request = data->request;
    const plunge_variable parameters[] = {
        {"mass_ratio", "1", "m2/m1", .values = &request->mass_ratio},
        {"charge", "1", "q/m2", .values = &request->charge},
        {"primary_mass", "Msun", "m1", .values = &request->primary_mass_msun},
        {"distance", "Mpc", "luminosity distance", .values = &request->distance_mpc},
        {"taper", data->columns[0].units, "duration of the taper", .values = &request->taper},
        {"inclination", "rad", "inclination", .values = &data->inclination},
        {"reference_frequency", isnan(request->primary_mass_msun) ? "1/m1" : "Hz",
         "where LAL's phase is zero; 0 if the phase refers to the peak",
         .values = &request->reference_frequency},
        {"phase", "rad", "reference phase", .values = &data->phase}};
    for (size_t k = 0; k < sizeof parameters / sizeof *parameters; k++)
        if (!isnan(parameters[k].values[0]))
            PLUNGE_TRY(plunge_results_add(file, &parameters[k], error));
    for (size_t k = 0; k < data->column_count; k++) {
        const series_column *c = &data->columns[k];
        const plunge_variable variable = {
            c->name.text,       c->units, NULL, {"time"}, data->length, .is_complex = c->is_complex,
            .values = c->values};
        if (!plunge_results_find(file, variable.name))
            PLUNGE_TRY(plunge_results_add(file, &variable, error));
    }
    PLUNGE_TRY(plunge_results_set_text(file, "plunge_version", plunge_version(), error));
    PLUNGE_TRY(plunge_results_set_text(
        file, "model", request->model == PLUNGE_MODEL_IMR ? "imr" : "plunge", error));
    static const char *const STRESS[] = {"default", "yes", "no"};
    PLUNGE_TRY(plunge_results_set_text(file, "stress", STRESS[request->stress], error));
    return plunge_results_write(file, path, error);
}

static bool ends_with_any(const char *path, const char *endings) {
    const char *dot = strrchr(path, '.');
    return dot && strcasestr(endings, plunge_format_name("%s ", dot).text);
}

plunge_status write_series(const series *data, const char *path, plunge_error *error) {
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
    FILE *stream = fopen(path, "wx");
    if (!stream)
        return PLUNGE_REFUSE(error, "cannot write %s: %s%s", path, strerror(errno),
                             errno == EEXIST ? "; remove it, or choose another name" : "");
    plunge_status status = PLUNGE_OK;
    if (ends_with_any(path, ".nc .nc4 .cdf .h5 .hdf5 .hdf ")) {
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
