/* What the files of the stress module share. Its equations hold only without spin. */
#ifndef MODULES_STRESS_STRESS_H
#define MODULES_STRESS_STRESS_H

#include "system.h"

#include <internal/amplitudes.h>
#include <plunge/waveform.h>

#define TIME_AXIS "T_stress"

/* What an item solves for: the waves of the stress on the plunge, those of its divergence there, or
 * those of the stress on a circular orbit. */
typedef enum { ON_PLUNGE, DIVERGENCE, ON_CIRCLE } stress_problem;

/* An item's result is a row for each time. */
typedef struct {
    stress_problem problem;
    shell_block block;
    plunge_resolution resolution;
    bool is_coarse; /* it serves to estimate the error */
    double radius;  /* of a circular orbit, and otherwise 0 */
} stress_item;

static inline size_t item_time_count(const stress_item *item) {
    return item->problem == ON_CIRCLE ? 1 : (size_t)item->resolution.steps + 1;
}

/* items.c. Each of the first two adds the fine items and then the coarse ones. */
plunge_status add_plunge_items(plunge_task *task, stress_problem problem, plunge_error *error);
plunge_status add_circular_items(plunge_task *task, double radius, plunge_resolution resolution,
                                 plunge_error *error);
int first_of_last_block(int last_shell); /* on the plunge, which has at least two blocks */
plunge_status compute_item(const plunge_task *task, plunge_item *item, plunge_error *error);
void step_times(const plunge_task *task, int steps, double *times);

/* Some part of one mode's H, at each time of the fine items. */
typedef struct {
    double complex *values;
    double *errors;
} series;

typedef struct {
    series shells;                /* the finite part of their sum */
    series flux;                  /* H_flux, or the particle's part in the conservation check */
    series pair;                  /* the leading pair's part, with its H_flux */
    double complex *pair_changes; /* the fine items' value of that, less the coarse items' */
} mode_sums;

/* sums.c: sums one mode over the items of a problem and radius. The task owns the memory. */
plunge_status sum_parts(plunge_task *task, stress_problem problem, double radius, plunge_lm mode,
                        mode_sums *sums, plunge_error *error);

/* The frequencies at which the stress makes a gravitational mode ring. Its own overtones come
 * first. */
enum {
    SUM = OVERTONES,   /* of the leading pair's fundamental QNMs */
    CONSTANT,          /* the offset that stays for ever */
    DIFFERENCE,        /* of those two QNMs */
    SUM_WITH_OVERTONE, /* the sum, with the first overtone of l1 */
    REDSHIFT,          /* the particle fades as exp(-kappa u) at the horizon */
    FREQUENCIES
};

typedef struct {
    double complex omega[2 * FREQUENCIES]; /* with room for the mirror modes */
} mode_frequencies;

/* sum_frequency.c: those frequencies, and the amplitude of the sum frequency in h_lm. */
plunge_status find_frequencies(const plunge_hole *hole, plunge_lm mode, mode_frequencies *found,
                               plunge_error *error);
plunge_status fit_sum_amplitude(const plunge_results *inputs, const plunge_model *model, int m,
                                mode_frequencies known, const mode_sums *sums,
                                plunge_estimate *amplitude, plunge_error *error);

/* complete.c: the peaks and ringdown with the stress. `sums` has an entry for each mode. */
plunge_status give_complete_shifts(plunge_task *task, size_t scalar_term, const mode_sums *sums,
                                   plunge_error *error);

/* drift.c: the whole H2 of a circular orbit. */
plunge_status give_whole_H2(plunge_task *task, plunge_resolution resolution, plunge_error *error);

#endif
