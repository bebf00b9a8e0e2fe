/* What a run computes: named variables, in memory or in a NetCDF-4 file (docs/files.md). */
#ifndef PLUNGE_STORE_H
#define PLUNGE_STORE_H

#include <plunge/clock.h>
#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

PLUNGE_BEGIN_INTERFACE

/* One number, or an array along one or two axes. An axis is a variable that names itself as its
 * axis. A variable along one axis that has a clock is a curve. */
typedef struct {
    const char *name, *units, *description;
    const char *axes[2];
    size_t length;      /* of an axis */
    plunge_clock clock; /* of an axis */
    bool is_complex;
    bool is_headline; /* a number that `plunge summary` prints */
    int isco_power, horizon_power;
    const double *values;
    const double *errors; /* one for each value, real or complex; may be NULL */
} plunge_variable;

typedef struct plunge_results plunge_results;

plunge_results *plunge_results_new(void);
void plunge_results_free(plunge_results *results);

/* Copies the variable in. Refuses a name that is taken and a value that is not finite. */
plunge_status plunge_results_add(plunge_results *results, const plunge_variable *variable,
                                 plunge_error *error);

/* Global attributes, such as "deck". The getter gives NULL for an unknown name. */
plunge_status plunge_results_set_text(plunge_results *results, const char *name, const char *text,
                                      plunge_error *error);
const char *plunge_results_text(const plunge_results *results, const char *name);

/* Both give NULL where there is no such variable. */
const plunge_variable *plunge_results_at(const plunge_results *results, size_t index);
const plunge_variable *plunge_results_find(const plunge_results *results, const char *name);

/* The number of values, a complex one counted once. */
size_t plunge_results_size(const plunge_results *results, const plunge_variable *variable);

/* What a file stores as the variable's `checksum`. Its axes must be among the results. */
uint64_t plunge_results_checksum(const plunge_results *results, const plunge_variable *variable);

/* These two need NetCDF, as does plunge_model_load. A build without it lacks them.
 * A NULL path reads the table that ships with the library. */
plunge_status plunge_results_read(const char *path, plunge_results **results, plunge_error *error);

/* Replaces the file in one step, or leaves it as it was. */
plunge_status plunge_results_write(const plunge_results *results, const char *path,
                                   plunge_error *error);

typedef struct {
    char text[128];
} plunge_name;

plunge_name plunge_format_name(const char *format, ...) PLUNGE_PRINTF(1);

PLUNGE_END_INTERFACE

#endif
