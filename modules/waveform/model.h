/* A model cuts the plunge into panels a few m1 long, and holds everything at the Chebyshev nodes
 * of each. A waveform is then a polynomial in retarded time on each panel (docs/numerics.md). */
#ifndef MODULES_WAVEFORM_MODEL_H
#define MODULES_WAVEFORM_MODEL_H

#include <plunge/waveform.h>

#include <plunge/complex.h>

enum { NODES = 12, MOST_PANELS = 512, HIGHEST_L = 20 };

/* Rates are per unit of the panel's coordinate chi, on the geodesic. */
typedef struct {
    double r[NODES], rdot[NODES], omega[NODES], t_rate[NODES], r_star_rate[NODES];
} geodesic_panel;

/* F_1/F_0 and Omega_1/Omega_0 of one force term. */
typedef struct {
    double rdot[NODES], omega[NODES];
} term_panel;

typedef struct {
    double re[NODES], im[NODES];
} complex_panel;

struct plunge_model {
    size_t panel_count, term_count, mode_count;
    size_t first_near_peak, last_near_peak; /* panels */
    int l_max;
    plunge_lm modes[PLUNGE_MAX_MODES];
    double complex ringing[HIGHEST_L + 1]; /* the fundamental QNM, by l */
    double chi[NODES], derivative[NODES * NODES], integral[NODES * NODES];
    plunge_term *terms;        /* without their names */
    geodesic_panel *geodesic;  /* [panel] */
    term_panel *corrections;   /* [panel][term] */
    complex_panel *amplitudes; /* [mode][panel][H1, then H2 of each term] */
};

bool model_feels_charge(const plunge_model *model);

/* The place of (l, |m|) among the model's modes. */
static inline size_t mode_index(int l, int m) {
    return (size_t)(l * (l + 1) / 2 - 3 + l - (m < 0 ? -m : m));
}

#endif
