/* The rows of the user's force file, sorted into the plunge and circular orbits. */
#ifndef MODULES_FORCE_TABLE_ROWS_H
#define MODULES_FORCE_TABLE_ROWS_H

#include <plunge/force.h>

/* Samples in the order of a rising coordinate: x on the plunge, and r_p on circular orbits. */
typedef struct {
    size_t count;
    size_t *rows; /* in the file, from 1 */
    double *coordinate, *accel_t, *accel_r, *accel_t_error, *accel_r_error;
    double *mass;      /* NULL if it does not change */
    bool has_isco_row; /* on circular orbits, as a results file has */
} samples;

typedef struct {
    samples plunge, circular; /* the first circular sample is left for the ISCO */
} force_file;

/* The file is read twice: to check it, with warnings, and to use it. */
plunge_status read_rows(plunge_task *task, bool warns, force_file *file, plunge_error *error);

/* sparse_rows.c: gives a smooth force with few rows inside the ISCO more samples there. */
plunge_status fill_in_near_isco(plunge_task *task, force_file *file, plunge_error *error);

#endif
