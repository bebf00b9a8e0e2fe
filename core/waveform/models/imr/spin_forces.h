/* The forces at each spin of a table, and between those spins. */
#ifndef CORE_WAVEFORM_MODELS_IMR_SPIN_FORCES_H
#define CORE_WAVEFORM_MODELS_IMR_SPIN_FORCES_H

#include "core/physics/forced_orbit/forces.h"

#include <plunge/inspiral.h>

/* After the forces' own functions come the slopes of two of them in the bodies' spins. */
enum {
    F_R_PER_MIXED,
    EXPONENT_PER_MIXED,
    EXPONENT_PER_SUM,
    EXPONENT_PER_PRODUCT,
    F_R_THIRD_PER_MIXED,
    THIRD_PER_MIXED,
    F_R_THIRD_PER_SQUARE,
    THIRD_PER_SQUARE,
    SPIN_SLOPES
};

/* A table for one spin may have one more: the slope of ln g in the hole's spin. */
enum { LOG_G_PER_SPIN = SPIN_SLOPES };

typedef struct {
    force_model blank; /* all but the hole and the values */
    size_t spin_count, value_count;
    bool has_g_slope;
    double *values; /* the profile's, spin after spin */
} spin_forces;

plunge_status spin_forces_load(spin_forces *self, const plunge_results *results, int gr_order,
                               arena *memory, plunge_error *error);

typedef struct {
    const plunge_hole *hole;
    const double *weights; /* of the table's spins */
    double X1, chi1, chi2;
    double beyond_table; /* the hole's spin less the table's one, which needs the slope of g */
} binary_spins;

/* The forces of one binary. They keep their `value_count` values in `room`. */
void spin_forces_at(const spin_forces *self, binary_spins spins, double *room, force_model *forces);

#endif
