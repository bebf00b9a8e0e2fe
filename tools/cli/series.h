/* Functions of time, on their way to a CSV or NetCDF file. */
#ifndef TOOLS_CLI_SERIES_H
#define TOOLS_CLI_SERIES_H

#include <plunge/waveform.h>

typedef struct {
    plunge_name name;
    const char *units;
    bool is_complex;
    const double *values;
} series_column;

typedef struct {
    size_t length, column_count;
    series_column columns[PLUNGE_MAX_MODES + 1]; /* the time first */
    const plunge_request *request;
    double inclination, phase; /* NaN unless these are polarizations */
} series;

/* To stdout if the path is NULL, and as NetCDF if it ends in .nc. */
plunge_status write_series(const series *data, const char *path, bool overwrites,
                           plunge_error *error);

#endif
