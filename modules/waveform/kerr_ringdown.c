/* Each mode's ringdown, as the sum of A exp(-i omega u), with u from the light ring.
 *
 * A QNM has a spheroidal harmonic, and h_lm a spherical one. So h_lm rings with the QNMs of its
 * neighbours in l too, and with the mirror modes of all. The results list these terms in one row,
 * mode after mode. */
#include "waveform.h"

#include <plunge/qnm.h>
#include <plunge/ringdown.h>

/* The window, in m1, starts after the last mode has peaked, and is long enough to tell neighbours
 * in l apart. A retrograde plunge lingers inside the light ring, so there it starts later, in
 * proportion to |a|. */
static const double WINDOW_START = 30, WINDOW_LENGTH = 90, RETROGRADE_DELAY = 10;

/* How many overtones of l + offset are fitted, and how many of those are given. The rest are too
 * uncertain to give, but would spoil the others if left out. Lower l are louder, and get more. */
static const struct {
    int offset, fitted, given;
} FAMILIES[] = {{0, 4, 2}, {-1, 3, 1}, {1, 2, 1}, {-2, 2, 1}, {2, 1, 1}, {-3, 1, 1}, {-4, 1, 1}};

/* The tail is a sum of decays that do not ring. These rates, in 1/m1, span it over the window. */
static const double TAIL_RATES[] = {0, 0.02, 0.05, 0.1};

typedef struct {
    int l, n;
    bool is_mirror, is_given;
} qnm_label;

/* What one mode is fitted with: its QNMs, and then the tail. */
typedef struct {
    size_t qnm_count, count;
    qnm_label labels[PLUNGE_RINGDOWN_MAX_FREQUENCIES];
    double complex omega[PLUNGE_RINGDOWN_MAX_FREQUENCIES];
} fit_terms;

enum { MOST_TERMS = PLUNGE_MAX_MODES * PLUNGE_RINGDOWN_MAX_FREQUENCIES };
typedef struct {
    size_t count;
    double l[MOST_TERMS], m[MOST_TERMS], qnm_l[MOST_TERMS], n[MOST_TERMS], is_mirror[MOST_TERMS];
    double complex omega[MOST_TERMS], A[MOST_TERMS];
    double errors[MOST_TERMS];
} term_list;

static plunge_ringdown_window window_for(const plunge_hole *hole) {
    plunge_ringdown_window window = PLUNGE_RINGDOWN_WINDOW_INIT;
    window.start = WINDOW_START + RETROGRADE_DELAY * fmax(0, -hole->a);
    window.end = window.start + WINDOW_LENGTH;
    return window;
}

static plunge_status add_qnm(fit_terms *terms, qnm_label label, int m, double a,
                             plunge_error *error) {
    double complex *omega = &terms->omega[terms->qnm_count];
    terms->labels[terms->qnm_count++] = label;
    return label.is_mirror ? plunge_kerr_mirror_frequency(-2, label.l, m, label.n, a, omega, error)
                           : plunge_kerr_qnm_frequency(-2, label.l, m, label.n, a, omega, error);
}

static plunge_status choose_terms(plunge_lm mode, double a, fit_terms *terms, plunge_error *error) {
    *terms = (fit_terms){0};
    for (size_t k = 0; k < sizeof FAMILIES / sizeof *FAMILIES; k++) {
        const int l = mode.l + FAMILIES[k].offset;
        if (l < 2 || l < mode.m || (a == 0 && l != mode.l))
            continue;
        for (int n = 0; n < FAMILIES[k].fitted; n++) {
            qnm_label label = {.l = l, .n = n, .is_given = n < FAMILIES[k].given};
            PLUNGE_TRY(add_qnm(terms, label, mode.m, a, error));
            label.is_mirror = true;
            PLUNGE_TRY(add_qnm(terms, label, mode.m, a, error));
        }
    }
    terms->count = terms->qnm_count;
    for (size_t k = 0; k < sizeof TAIL_RATES / sizeof *TAIL_RATES; k++)
        terms->omega[terms->count++] = -I * TAIL_RATES[k];
    return PLUNGE_OK;
}

static plunge_status fit_mode(const geodesic_waves *waves, size_t mode, const emission *samples,
                              size_t sample_count, term_list *all, plunge_error *error) {
    double complex h[PLUNGE_RINGDOWN_MAX_SAMPLES];
    double h_errors[PLUNGE_RINGDOWN_MAX_SAMPLES];
    for (size_t i = 0; i < sample_count; i++) {
        h[i] = strain_of(waves, mode, samples[i]);
        h_errors[i] = error_at(&waves->H1[mode], samples[i].T);
    }
    const plunge_ringdown_window window = window_for(waves->hole);
    fit_terms terms;
    plunge_estimate A[PLUNGE_RINGDOWN_MAX_FREQUENCIES];
    PLUNGE_TRY(choose_terms(waves->modes[mode], waves->hole->a, &terms, error));
    PLUNGE_TRY(plunge_fit_ringdown(&window, terms.omega, terms.count, h, h_errors, A, error));
    for (size_t j = 0; j < terms.qnm_count; j++) {
        if (!terms.labels[j].is_given)
            continue;
        const size_t k = all->count++;
        all->l[k] = waves->modes[mode].l;
        all->m[k] = waves->modes[mode].m;
        all->qnm_l[k] = terms.labels[j].l;
        all->n[k] = terms.labels[j].n;
        all->is_mirror[k] = terms.labels[j].is_mirror;
        all->omega[k] = terms.omega[j];
        all->A[k] = CMPLX(A[j].re, A[j].im);
        all->errors[k] = A[j].error;
    }
    return PLUNGE_OK;
}

static plunge_status give_terms(plunge_task *task, const term_list *all, plunge_error *error) {
    const char *axis = "ringdown_term";
    PLUNGE_TRY(
        plunge_give_index(task, axis, "one QNM in one mode h_lm", 0, (int)all->count - 1, error));
    PLUNGE_TRY(
        give_reals(task, "ringdown_l", "1", "l of the mode h_lm", axis, all->l, NULL, error));
    PLUNGE_TRY(give_reals(task, "ringdown_m", "1", "m of both", axis, all->m, NULL, error));
    PLUNGE_TRY(
        give_reals(task, "ringdown_qnm_l", "1", "l of the QNM", axis, all->qnm_l, NULL, error));
    PLUNGE_TRY(give_reals(task, "ringdown_overtone", "1", "overtone n of the QNM", axis, all->n,
                          NULL, error));
    PLUNGE_TRY(give_reals(task, "ringdown_is_mirror", "1",
                          "1 for a mirror mode, whose frequency has a negative real part", axis,
                          all->is_mirror, NULL, error));
    PLUNGE_TRY(give_complexes(task, "ringdown_frequency", "1/m1",
                              "frequency of the QNM, by Leaver's method", axis, all->omega, NULL,
                              error));
    PLUNGE_TRY(give_complexes(task, "ringdown_amplitude", "m1",
                              "amplitude of the QNM in h_lm at the light ring, per epsilon", axis,
                              all->A, all->errors, error));
    /* The first term is the fundamental of (2,2). */
    const plunge_variable first = {.name = "A220_at_light_ring",
                                   .units = "m1",
                                   .description = "QNM amplitude at the light ring, per epsilon",
                                   .is_complex = true,
                                   .is_headline = true,
                                   .values = (const double *)all->A,
                                   .errors = all->errors};
    return plunge_give(task, &first, error);
}

plunge_status give_kerr_ringdown(plunge_task *task, const geodesic_waves *waves,
                                 plunge_error *error) {
    const plunge_ringdown_window window = window_for(waves->hole);
    double times[PLUNGE_RINGDOWN_MAX_SAMPLES];
    emission samples[PLUNGE_RINGDOWN_MAX_SAMPLES];
    size_t count = 0;
    PLUNGE_TRY(plunge_ringdown_times(&window, times, &count, error));
    if (waves->first_time > times[0] || waves->last_time < times[count - 1])
        return PLUNGE_REFUSE(error,
                             "the amplitudes do not cover the ringdown, from %g to %g m1 after "
                             "the light ring",
                             times[0], times[count - 1]);
    for (size_t i = 0; i < count; i++)
        samples[i] = emission_for(waves, times[i]);
    term_list *all = plunge_task_alloc(task, 1, sizeof *all);
    if (!all)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < waves->mode_count; k++)
        PLUNGE_TRY(fit_mode(waves, k, samples, count, all, error));
    return give_terms(task, all, error);
}
