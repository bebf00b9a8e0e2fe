/* The table for a range of spins (docs/files.md). To the light ring it holds H at the orbit's
 * nodes, and from there the strain at even steps of time. */
#ifndef CORE_WAVEFORM_MODELS_IMR_SPIN_TABLE_H
#define CORE_WAVEFORM_MODELS_IMR_SPIN_TABLE_H

#include "grid_array.h"
#include "imr_table.h"
#include "spin_forces.h"

enum { MOST_SPINS = 200, RINGING_POINTS = 10 };

/* What it works out for one binary. A mode's rows are filled when they are first needed. */
typedef struct {
    double by_spin[MOST_SPINS];
    /* At each node: the phase theta of -H22, exp(i theta/2), and 1/sqrt(r_p). */
    grid_row theta, half_turn;
    double per_root_r[LONGEST_ROW];
    bool has_H[MOST_INSPIRAL_MODES], has_ringing[MOST_INSPIRAL_MODES];
    double complex far[MOST_INSPIRAL_MODES][PLUNGE_FAR_RADII];
    grid_row H[MOST_INSPIRAL_MODES];
    double ringing[MOST_INSPIRAL_MODES][LONGEST_ROW][2]; /* real and imaginary parts */
} spin_state;

/* `by_spin` holds `count` numbers for each of the table's spins. */
void spin_table_interpolate(const binary *pair, const double *by_spin, size_t count,
                            double *values);

/* Call this once the orbit is solved. */
void spin_table_follow_orbit(binary *pair);

/* How long after the light ring the same binary peaks without spin; NaN if the table does not say.
 */
double spin_table_delay(const binary *pair);

/* The phase theta at the light ring. */
double spin_table_phase(const binary *pair);

/* The last time of the ringing, from the light ring. */
double spin_table_duration(const imr_table *table);

/* Where a panel's nodes lie among the samples of the ringing. */
typedef struct {
    int first[NODES];
    double weights[RINGING_POINTS][MOST_POINTS];
} ringing_stencils;

void spin_table_find_times(const imr_table *table, const double *since_light_ring,
                           ringing_stencils *stencils);

/* At those times, h exp(i m phi_p) with the light ring's phi_p, and without the turning of the
 * mode's QNM. It fills the nodes from `first` on. */
void spin_table_ringing(binary *pair, size_t mode, const ringing_stencils *stencils, int first,
                        complex_panel *h);

#endif
