#ifndef MODULES_IMR_IMR_H
#define MODULES_IMR_IMR_H

#include <plunge/field.h>
#include <plunge/inspiral.h>
#include <plunge/text.h>

enum { HIGHEST_L = 8, MOST_MODES = HIGHEST_L * (HIGHEST_L + 1) / 2 - 1 };

/* The modes have m > 0, and go by rising l and falling m. */
static inline size_t mode_index(int l, int m) {
    return (size_t)(l * (l + 1) / 2 - 1 - m);
}

static inline size_t modes_up_to(int l_max) {
    return mode_index(l_max + 1, l_max + 1);
}

/* An item is a direct solve on one orbit. Its result is H at each node, mode after mode. */
typedef struct {
    plunge_orbit_settings orbit;
    int l_max;
    plunge_resolution resolution;
} direct_item;

/* The first items: the deck's binary, then at the table's resolution, then with the forces' errors
 * added. The table's orbits follow, and last its probes. */
enum { FINE, COARSE, DISTURBED, FIRST_TABLE_ORBIT };

/* direct.c */
plunge_status direct_add_item(plunge_task *task, plunge_orbit_settings orbit, plunge_error *error);
plunge_status direct_compute(const plunge_task *task, plunge_item *item, plunge_error *error);
int direct_l_max(const plunge_task *task);

/* A finished item with its orbit, aligned as the fast model is. */
typedef struct {
    const direct_item *plan;
    plunge_orbit *orbit;
    const double *z;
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

/* landmarks.c: the deck's binary. */
plunge_status give_binary(plunge_task *task, plunge_error *error);

/* table.c */
plunge_status table_add_items(plunge_task *task, plunge_orbit_settings orbit, plunge_error *error);
plunge_status give_table(plunge_task *task, plunge_error *error);

#endif
