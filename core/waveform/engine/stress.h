/* Which modes of the results hold the scalar field's stress-energy (docs/stress.md). A model that
 * includes it samples the variables H2_stress_l_m in its own way. */
#ifndef CORE_WAVEFORM_ENGINE_STRESS_H
#define CORE_WAVEFORM_ENGINE_STRESS_H

#include <plunge/complex.h>
#include <plunge/modes.h>
#include <plunge/results.h>

enum {
    HIGHEST_STRESS_L = 8,
    MOST_STRESS_MODES = PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, HIGHEST_STRESS_L)
};

typedef struct {
    size_t mode_count; /* 0 if the results have no stress */
    plunge_lm modes[MOST_STRESS_MODES];
    size_t term_index;                         /* the scalar force's place among the terms */
    plunge_term term;                          /* that term, without its name */
    double complex offsets[MOST_STRESS_MODES]; /* what is left of H2 for ever */
} scalar_stress;

/* Completes a struct that began as zero, for modes up to l_max. */
plunge_status find_stress(scalar_stress *stress, const plunge_results *results, int l_max,
                          plunge_error *error);

plunge_name stress_variable(plunge_lm mode);

static inline size_t stress_index(plunge_lm mode) {
    return plunge_mode_index(PLUNGE_WITHOUT_M0, mode.l, mode.m);
}

static inline bool has_stress(const scalar_stress *stress, plunge_lm mode) {
    return mode.m > 0 && stress_index(mode) < stress->mode_count;
}

static inline double complex stress_offset(const scalar_stress *stress, plunge_lm mode) {
    return has_stress(stress, mode) ? stress->offsets[stress_index(mode)] : 0;
}

#endif
