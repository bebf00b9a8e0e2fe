/* What the files of the imr module share. Its unit is the total mass M. */
#ifndef MODULES_IMR_IMR_H
#define MODULES_IMR_IMR_H

#include <plunge/field.h>
#include <plunge/inspiral.h>
#include <plunge/modes.h>

/* The modes have m > 0. */
enum { HIGHEST_L = 8, MOST_MODES = PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, HIGHEST_L) };

/* An item is a direct solve on one forced orbit. Its result is H at each node, mode after mode. */
typedef struct {
    plunge_orbit_settings orbit;
    int l_max;
    plunge_resolution resolution;
} direct_item;

/* The first three items solve the deck's binary: at a fine resolution, at the table's, and at the
 * table's with each force disturbed by its error. The table's orbits follow, and last come the
 * orbits that check it. */
enum { FINE, COARSE, DISTURBED, FIRST_TABLE_ORBIT };

/* direct.c: the items. */
plunge_status direct_add_item(plunge_task *task, plunge_orbit_settings orbit, plunge_error *error);
plunge_status direct_compute(const plunge_task *task, plunge_item *item, plunge_error *error);
int direct_l_max(const plunge_task *task);

/* A finished item with its forced orbit. Time and phase count from the peak of |h22|, as in the
 * fast model. */
typedef struct {
    const direct_item *plan;
    plunge_orbit *orbit;
    const double *z; /* the orbit's clock at each node */
    size_t node_count;
    const double complex *H;
    double z_peak, u_peak;
    double phi_zero; /* the phi at which phi_p = 0 */
} direct_solve;

/* Close it even if this fails. */
plunge_status direct_open(const plunge_task *task, size_t item, direct_solve *solve,
                          plunge_error *error);
void direct_close(direct_solve *solve);

/* H, and H exp(-i m phi_p), at a time of the clock. */
double complex direct_amplitude(const direct_solve *solve, int l, int m, double z);
double complex direct_strain(const direct_solve *solve, int l, int m, double z);

/* binary.c: the results of the deck's binary. */
plunge_status give_binary(plunge_task *task, plunge_error *error);

/* table.c: the fast model's table. */
plunge_status table_add_items(plunge_task *task, plunge_orbit_settings orbit, plunge_error *error);
plunge_status give_table(plunge_task *task, plunge_error *error);

#endif
