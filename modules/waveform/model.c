/* Samples the stored curves on the panels. */
#include "model.h"

#include <plunge/numerics.h>

#include <stdlib.h>

typedef struct {
    size_t count;
    double edges[MOST_PANELS + 1]; /* in T */
} panels;

static plunge_point node_of(const plunge_model *model, const panels *cut, size_t panel, int node) {
    const double share = (model->chi[node] + 1) / 2;
    return plunge_point_at(PLUNGE_CLOCK_T,
                           (1 - share) * cut->edges[panel] + share * cut->edges[panel + 1]);
}

/* Short enough for the fastest mode: its frequency triples from the ISCO to the ringdown. */
static double panel_length(const plunge_model *model, double delay) {
    return fmin(9, 3.5 + fmax(0, -delay - 10) / 8) * fmin(1, 8.0 / model->l_max);
}

static void cut_panels(plunge_model *model, double first_T, double last_T, panels *cut) {
    const double first = plunge_delay_after_light_ring(first_T);
    double delays[MOST_PANELS + 1] = {plunge_delay_after_light_ring(last_T)};
    size_t count = 0;
    for (; count < MOST_PANELS; count++)
        if ((delays[count + 1] = delays[count] - panel_length(model, delays[count])) < first)
            break;
    model->panel_count = cut->count = count;
    for (size_t k = 0; k <= count; k++) {
        cut->edges[k] = plunge_time_after_light_ring(delays[count - k]);
        if (delays[count - k] < -12)
            model->first_near_peak = k;
        if (delays[count - k] < 12)
            model->last_near_peak = k;
    }
}

static void sample_geodesic(plunge_model *model, const panels *cut) {
    for (size_t panel = 0; panel < cut->count; panel++)
        for (int j = 0; j < NODES; j++) {
            const plunge_particle p = plunge_geodesic(node_of(model, cut, panel, j));
            geodesic_panel *nodes = &model->geodesic[panel];
            nodes->r[j] = p.r;
            nodes->rdot[j] = p.f * p.beta;
            nodes->omega[j] = p.omega;
            nodes->t_rate[j] = p.dt_dT * (cut->edges[panel + 1] - cut->edges[panel]) / 2;
            nodes->r_star_rate[j] = p.beta * nodes->t_rate[j];
        }
}

static plunge_status sample_orbit(plunge_model *model, const plunge_results *results,
                                  const panels *cut, size_t index, plunge_error *error) {
    const plunge_term *term = &model->terms[index];
    plunge_curve rdot, omega;
    PLUNGE_TRY(
        plunge_results_curve(results, plunge_term_variable(term, "rdot_1").text, &rdot, error));
    PLUNGE_TRY(
        plunge_results_curve(results, plunge_term_variable(term, "omega_1").text, &omega, error));
    for (size_t panel = 0; panel < cut->count; panel++)
        for (int j = 0; j < NODES; j++) {
            const plunge_point point = node_of(model, cut, panel, j);
            term_panel *nodes = &model->corrections[panel * model->term_count + index];
            nodes->rdot[j] = plunge_curve_real(&rdot, point) / model->geodesic[panel].rdot[j];
            nodes->omega[j] = plunge_curve_real(&omega, point) / model->geodesic[panel].omega[j];
        }
    return PLUNGE_OK;
}

/* Layer 0 is H1, and each term's H2 follows. */
static plunge_status amplitude_curve(const plunge_model *model, const plunge_results *results,
                                     size_t layer, plunge_lm mode, plunge_curve *curve,
                                     plunge_error *error) {
    const plunge_name name =
        layer ? plunge_term_variable(&model->terms[layer - 1], "H2_%d_%d", mode.l, mode.m)
              : plunge_format_name("H1_%d_%d", mode.l, mode.m);
    PLUNGE_TRY(plunge_results_curve(results, name.text, curve, error));
    if (!curve->is_complex || curve->clock != PLUNGE_CLOCK_T)
        return PLUNGE_REFUSE(error, "%s is not a complex function of T", name.text);
    return PLUNGE_OK;
}

/* The modes of a layer share their times, and so their stencils. */
static plunge_status sample_layer(plunge_model *model, const plunge_results *results,
                                  const panels *cut, size_t layer, plunge_error *error) {
    plunge_curve curves[PLUNGE_MAX_MODES] = {{0}};
    for (size_t mode = 0; mode < model->mode_count; mode++) {
        PLUNGE_TRY(
            amplitude_curve(model, results, layer, model->modes[mode], &curves[mode], error));
        if (curves[mode].times != curves[0].times ||
            curves[mode].isco_power != curves[0].isco_power)
            return PLUNGE_REFUSE(error, "the amplitudes do not share one axis");
    }
    for (size_t panel = 0; panel < cut->count; panel++)
        for (int j = 0; j < NODES; j++) {
            const plunge_point point = node_of(model, cut, panel, j);
            const plunge_stencil stencil = plunge_curve_stencil(curves, point);
            const double prefactor = plunge_curve_prefactor(curves, point);
            for (size_t mode = 0; mode < model->mode_count; mode++) {
                complex_panel *H =
                    &model->amplitudes[(mode * cut->count + panel) * (model->term_count + 1) +
                                       layer];
                H->re[j] = prefactor * plunge_stencil_apply(&stencil, curves[mode].values, 2);
                H->im[j] = prefactor * plunge_stencil_apply(&stencil, curves[mode].values + 1, 2);
            }
        }
    return PLUNGE_OK;
}

static plunge_status list_contents(plunge_model *model, const plunge_results *results,
                                   plunge_error *error) {
    for (int l = 2;
         l <= HIGHEST_L && plunge_results_find(results, plunge_format_name("H1_%d_0", l).text);
         l++) {
        model->l_max = l;
        for (int m = l; m >= 0; m--)
            model->modes[model->mode_count++] = (plunge_lm){l, m};
        PLUNGE_TRY(plunge_qnm_frequency(-2, l, 0, &model->ringing[l], error));
    }
    if (model->mode_count == 0)
        return PLUNGE_REFUSE(error, "these results have no amplitudes of a plunge; they come from "
                                    "the gravity module, as in inputs/merger.ini");
    plunge_term term;
    while (plunge_results_term(results, model->term_count, &term))
        model->term_count++;
    if (!(model->terms = calloc(model->term_count + 1, sizeof term)))
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < model->term_count; k++)
        plunge_results_term(results, k, &model->terms[k]);
    return PLUNGE_OK;
}

static plunge_status find_panels(plunge_model *model, const plunge_results *results, panels *cut,
                                 plunge_error *error) {
    double first_T = 0.08 /* about 350 m1 before the peak */, last_T = 100;
    for (size_t layer = 0; layer <= model->term_count; layer++) {
        plunge_curve curve;
        PLUNGE_TRY(amplitude_curve(model, results, layer, model->modes[0], &curve, error));
        first_T = fmax(first_T, curve.times[0]);
        last_T = fmin(last_T, curve.times[curve.count - 1]);
    }
    if (first_T > 0.3 || last_T < 5)
        return PLUNGE_REFUSE(error, "the amplitudes do not cover the merger");
    cut_panels(model, first_T, last_T, cut);
    return PLUNGE_OK;
}

static plunge_status fill(plunge_model *model, const plunge_results *results, plunge_error *error) {
    for (int j = 0; j < NODES; j++)
        model->chi[j] = plunge_chebyshev_node(NODES, j);
    plunge_chebyshev_derivative(NODES, model->derivative);
    plunge_chebyshev_integral(NODES, model->integral);
    panels cut;
    PLUNGE_TRY(list_contents(model, results, error));
    PLUNGE_TRY(find_panels(model, results, &cut, error));

    const size_t layers = model->term_count + 1, room = cut.count + 1;
    model->geodesic = calloc(room, sizeof(geodesic_panel));
    model->corrections = calloc(room * layers, sizeof(term_panel));
    model->amplitudes = calloc(room * layers * model->mode_count, sizeof(complex_panel));
    if (!model->geodesic || !model->corrections || !model->amplitudes)
        return PLUNGE_NO_MEMORY(error);
    sample_geodesic(model, &cut);
    for (size_t layer = 0; layer < layers; layer++)
        PLUNGE_TRY(sample_layer(model, results, &cut, layer, error));
    for (size_t k = 0; k < model->term_count; k++) {
        PLUNGE_TRY(sample_orbit(model, results, &cut, k, error));
        model->terms[k].name = NULL; /* it belongs to the results */
    }
    return PLUNGE_OK;
}

plunge_status plunge_model_new(const plunge_results *results, plunge_model **model,
                               plunge_error *error) {
    *model = calloc(1, sizeof **model);
    const plunge_status status = *model ? fill(*model, results, error) : PLUNGE_NO_MEMORY(error);
    if (status != PLUNGE_OK) {
        plunge_model_free(*model);
        *model = NULL;
    }
    return status;
}

plunge_status plunge_model_load(const char *path, plunge_model **model, plunge_error *error) {
    plunge_results *results = NULL;
    *model = NULL;
    PLUNGE_TRY(plunge_results_read(path, &results, error));
    const plunge_status status = plunge_model_new(results, model, error);
    plunge_results_free(results);
    return plunge_in_context(status, error, "%s", path ? path : "the shipped table");
}

void plunge_model_free(plunge_model *model) {
    if (!model)
        return;
    free(model->terms);
    free(model->geodesic);
    free(model->corrections);
    free(model->amplitudes);
    free(model);
}

const plunge_lm *plunge_model_modes(const plunge_model *model, size_t *count) {
    *count = model->mode_count;
    return model->modes;
}

bool model_feels_charge(const plunge_model *model) {
    for (size_t k = 0; k < model->term_count; k++)
        if (model->terms[k].order != 0)
            return true;
    return false;
}
