/* What the files of the imr module share. Its unit is the total mass M. */
#ifndef MODULES_IMR_IMR_H
#define MODULES_IMR_IMR_H

#include <internal/forced_orbit.h>
#include <plunge/field.h>
#include <plunge/modes.h>
#include <plunge/waveform.h>

/* The modes have m > 0. */
enum { HIGHEST_L = 8, MOST_MODES = PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, HIGHEST_L) };

/* An item is a direct solve on one forced orbit. Its result holds mode after mode.
 *
 * By the master equation a mode is H at each node. By Teukolsky's it is H at each node up to the
 * light ring, and then h exp(i m phi_p), with the light ring's phi_p, at even steps of u from
 * there. The late nodes lie too far apart for a fast spin's ringing. */
typedef struct {
    plunge_orbit_settings orbit;
    double start_radius;
    int l_max;
    plunge_resolution resolution;
    size_t node_count;    /* at which H is kept */
    size_t ringing_count; /* 0 for the master equation */
    double ringing_step;
} direct_item;

/* The first three items solve the deck's binary: at a fine resolution, at the table's, and at the
 * table's with each force disturbed by its error. The table's orbits follow, and last come the
 * orbits that check it. */
enum { FINE, COARSE, DISTURBED, FIRST_TABLE_ORBIT };

/* The orbits that the items solve, in that order. */
enum {
    TABLE_CHECKS = 3,
    MOST_ORBITS =
        FIRST_TABLE_ORBIT + PLUNGE_MOST_TABLE_NODES * PLUNGE_MOST_TABLE_NODES + TABLE_CHECKS
};
typedef struct {
    size_t count;
    plunge_orbit_settings settings[MOST_ORBITS];
} orbit_list;

/* direct.c: the items. All their orbits start at one radius, which the table needs. */
plunge_status direct_add_items(plunge_task *task, const orbit_list *orbits, plunge_error *error);
plunge_status direct_compute(const plunge_task *task, plunge_item *item, plunge_error *error);
int direct_l_max(const plunge_task *task);

static inline double complex *direct_mode(const plunge_item *item, int l, int m) {
    const direct_item *plan = plunge_item_data(item);
    return (double complex *)plunge_item_result(item) +
           plunge_mode_index(PLUNGE_WITHOUT_M0, l, m) * (plan->node_count + plan->ringing_count);
}

/* How one equation does a direct solve. */
typedef struct {
    /* Completes a plan whose orbit and l_max are set. The last time counts from the light ring. */
    void (*plan)(const plunge_task *task, double last_time, direct_item *plan);
    plunge_status (*solve)(const plunge_task *task, plunge_item *item, const plunge_orbit *orbit,
                           plunge_error *error);
    const char *key_suffix;
    bool makes_spin_table;
} direct_equation;

extern const direct_equation direct_by_master, direct_by_teukolsky;
const direct_equation *direct_equation_of(const plunge_task *task);

/* gravity_terms.c: warns of a term that counts gravity twice, or whose f^r is left out. */
void warn_of_gravity_terms(plunge_task *task, int gr_order);

/* solves.c: a finished item with its forced orbit. Time and phase count from the fast model's
 * origin, which without spin is the peak of |h22|. */
typedef struct {
    const plunge_item *item;
    const direct_item *plan;
    const plunge_hole *hole;
    plunge_orbit *orbit;
    const double *z; /* the orbit's clock at each node */
    size_t node_count;
    plunge_orbit_point light_ring;
    double z_light_ring, z_origin, u_origin;
    double phi_zero; /* the phi at which phi_p = 0 */
} direct_solve;

/* With a spin the origin comes from the shipped model. Close the solve even if this fails. */
plunge_status direct_open(const plunge_task *task, size_t item, const plunge_model *shipped,
                          direct_solve *solve, plunge_error *error);
void direct_close(direct_solve *solve);

/* H, and H exp(-i m phi_p), at a time of the clock. */
double complex direct_amplitude(const direct_solve *solve, int l, int m, double z);
double complex direct_strain(const direct_solve *solve, int l, int m, double z);

/* The phase of -H22 at each node that the item keeps, without jumps of 2 pi. */
void unwrap_phase_of_22(const plunge_item *item, double *phases);

/* The fast model's request for a binary, as the direct solves have it. */
plunge_request request_for(double nu, double charge, double spin);

/* binary.c: the results of the deck's binary. */
plunge_status give_binary(plunge_task *task, const plunge_model *shipped, plunge_error *error);

/* table.c: the fast model's table. Its grid has every charge of one nu, and then the next nu. */
typedef struct {
    size_t nu_count, charge_count;
    double nu[PLUNGE_MOST_TABLE_NODES], charges[PLUNGE_MOST_TABLE_NODES];
} table_nodes;

void table_list_orbits(const plunge_task *task, plunge_orbit_settings orbit, orbit_list *orbits);
plunge_status give_table(plunge_task *task, const plunge_model *shipped, plunge_error *error);

/* spin_table.c: that table in its form for spins, with this one spin. */
plunge_status give_spin_table(plunge_task *task, const table_nodes *nodes,
                              const plunge_model *shipped, plunge_error *error);

#endif
