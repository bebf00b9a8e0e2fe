/* The rows of the user's table, sorted into the plunge and circular orbits. */
#ifndef MODULES_FORCE_TABLE_ROWS_H
#define MODULES_FORCE_TABLE_ROWS_H

#include <plunge/force.h>

/* By rising x. The rows on circular orbits have their radii in its place. */
typedef struct {
    size_t count;
    size_t *rows; /* in the file, from 1 */
    double *x, *accel_t, *accel_r, *accel_t_error, *accel_r_error;
    double *mass; /* NULL if it does not change */
} samples;

typedef struct {
    samples plunge, circular; /* the first circular row is left for the ISCO */
} table;

/* It is read twice: to check it, with warnings, and to use it. */
plunge_status read_rows(plunge_task *task, bool warns, table *parts, plunge_error *error);

#endif
