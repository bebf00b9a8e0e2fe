/* What a run computes: named variables, in memory or in a NetCDF-4 file (docs/files.md). */
#ifndef PLUNGE_STORE_H
#define PLUNGE_STORE_H

#include <plunge/clock.h>
#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

PLUNGE_BEGIN_INTERFACE

/* One number, or numbers along one or two axes; array.h allows more. An axis is a variable that
 * names itself as its axis. A variable along one axis that has a clock is a curve. */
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

/* The spin of the hole that the results belong to: 0 until it is set, and between -1 and 1. */
plunge_status plunge_results_set_spin(plunge_results *results, double spin, plunge_error *error);
double plunge_results_spin(const plunge_results *results);

/* Results that were gathered from a sweep have this axis of spins, and belong to no one hole. */
#define PLUNGE_SWEEP_AXIS "sweep_spin"
bool plunge_results_are_gathered(const plunge_results *results);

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

/* A term is a family of variables whose names end with its own. The numbers term_order_NAME and
 * term_coupling_NAME announce it. results.h says what they mean for a force. */
typedef struct {
    const char *name;
    int order;
    double coupling;
    bool is_first;
} plunge_term;

/* False past the last term. */
bool plunge_results_term(const plunge_results *results, size_t index, plunge_term *term);

/* The same without the order and coupling, so that saved work is kept when only those change. */
bool plunge_results_term_name(const plunge_results *results, size_t index, plunge_term *term);

/* The name of a term's variable: "omega_1" for the first term, "omega_1_drag" for a later one. */
plunge_name plunge_term_variable(const plunge_term *term, const char *format, ...) PLUNGE_PRINTF(2);

PLUNGE_END_INTERFACE

#endif
