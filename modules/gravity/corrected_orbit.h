/* The orbit with one force term at a small strength delta. H2 is the change of H with delta. */
#ifndef MODULES_GRAVITY_CORRECTED_ORBIT_H
#define MODULES_GRAVITY_CORRECTED_ORBIT_H

#include <plunge/results.h>

/* The correction diverges at the ISCO, so it starts here. The start's error has died by H2_FIRST_X.
 */
#define CORRECTED_START_X 0.045
#define H2_FIRST_X 0.08

enum { OMEGA_1, RDOT_1, DELTA_E, DELTA_L, MASS_1, CORRECTIONS };

typedef struct {
    plunge_curve curves[CORRECTIONS]; /* the mass has no samples if it does not change */
    double delta;
    double relative_error; /* of the curves */
    char reads[1024];      /* their names */
} corrected_orbit;

/* Chooses a positive delta. */
plunge_status corrected_orbit_load(const plunge_results *inputs, const plunge_term *term,
                                   corrected_orbit *orbit, plunge_error *error);

/* The largest share by which the orbit changes there. */
double corrected_orbit_change(const corrected_orbit *orbit, plunge_point point);

void corrected_orbit_apply(const corrected_orbit *orbit, plunge_point point,
                           plunge_particle *particle);

#endif
