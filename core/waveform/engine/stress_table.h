/* What the scalar field's stress-energy adds to H2, for either model. */
#ifndef CORE_WAVEFORM_ENGINE_STRESS_TABLE_H
#define CORE_WAVEFORM_ENGINE_STRESS_TABLE_H

#include "core/waveform/models/imr/imr_table.h"
#include "core/waveform/models/plunge/plunge_table.h"

#include <plunge/complex.h>

/* Its modes go by imr_mode_index. */
typedef struct {
    size_t mode_count; /* 0 if the results have no stress */
    plunge_lm modes[MOST_IMR_MODES];
    size_t term;                            /* the scalar force's */
    double complex offsets[MOST_IMR_MODES]; /* what is left of H for ever */
    complex_panel *on_plunge;               /* [mode][panel of the plunge model] */
    profile by_depth;                       /* for the IMR model */
} stress_table;

plunge_status fill_stress_table(stress_table *table, const plunge_results *results,
                                const plunge_table *plunge, arena *memory, plunge_error *error);

static inline bool has_stress(const stress_table *table, plunge_lm mode) {
    return mode.m > 0 && imr_mode_index(mode) < table->mode_count;
}

#endif
