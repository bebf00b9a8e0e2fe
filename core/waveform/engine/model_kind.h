/* What a waveform model gives the engine. A model is one folder of core/waveform/models that
 * exports a constant model_kind, and is listed in models/builtin.c.
 *
 * Each mode is h_lm = H_lm exp(-i m phi_p). Lengths and times are in the model's own unit, and
 * time counts from the peak of |h22|. */
#ifndef CORE_WAVEFORM_ENGINE_MODEL_KIND_H
#define CORE_WAVEFORM_ENGINE_MODEL_KIND_H

#include "core/common/arena.h"
#include "panel.h"
#include "stress.h"

#include <plunge/waveform.h>

/* The engine's arrays hold modes up to these l. The second is for a model with an inspiral. */
enum {
    HIGHEST_L = 20,
    HIGHEST_INSPIRAL_L = 8,
    MOST_INSPIRAL_MODES = PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, HIGHEST_INSPIRAL_L)
};

/* The dressing's ratio comes to rest at its value this long after the peak, in the model's unit. */
enum { EARLY_END = 10 };

typedef struct model_kind model_kind;

/* What a model has read from the results. It never changes afterwards. */
typedef struct {
    /* The engine sets these before `load`. */
    const model_kind *kind;
    const panel_rule *rule;
    plunge_hole hole; /* that of the results; Schwarzschild's if they are of many spins */
    bool feels_charge, feels_sign_of_charge;

    /* `load` sets these. */
    const void *table;      /* the model's own data */
    const plunge_lm *modes; /* one of the lists of modes.h; without m = 0 if it has an inspiral */
    size_t mode_count;
    double largest_charge;               /* needed only with an inspiral */
    scalar_stress stress;                /* may stay empty */
    const plunge_lm *second_order_modes; /* all that gr_order = 2 has, if that is fewer */
    size_t second_order_mode_count;
    size_t extra_state_size; /* bytes that this table needs beyond the kind's `state_size` */

    const char *refusal; /* why the model did not load; NULL if it did */
} loaded_model;

/* The orbit past the last panel, where it keeps its radius and turns at a steady rate. */
typedef struct {
    double r, omega, dphi_du;
} orbit_end;

/* One binary in one model. */
typedef struct binary {
    /* The engine sets these before `prepare`. */
    const model_kind *kind;
    const loaded_model *model;
    const plunge_request *request; /* checked, and with every member of this release */
    /* The request's charge is never left in its square. With this, that square is negative. */
    bool is_imaginary;
    bool with_stress;
    bool feels_forces; /* false for GR alone, without even the forces that need no charge */
    bool is_for_ratio; /* leave out factors that the dressing's ratio cancels, as they may be 0 */
    /* These spare the model work. No sample needs a lower orbital frequency per m1, which is 0 if
     * that is not known. With `ends_early`, none lies over EARLY_END after the peak. */
    double lowest_omega;
    bool ends_early;
    const struct binary *twin; /* prepared, with the same masses and spins; may be NULL */
    void *state;               /* `state_size` bytes for the model, not cleared */

    /* `prepare` sets these. */
    const plunge_hole *hole;
    double mass_unit;    /* the model's unit, in m1 */
    double strain_scale; /* r h/m1 over H */
    double earliest, earliest_radius;
    double earliest_default;       /* a default start is no earlier than this */
    const char *before_earliest;   /* why there is no signal before `earliest` */
    const char *why_no_trajectory; /* it begins as NULL, which allows one */
    size_t first_panel, panel_count;
    double
        u[MOST_PANELS + 1]; /* each panel's start from `first_panel` on, and the last one's end */
    orbit_end end;
} binary;

typedef struct {
    double lowest, highest;
} omega_range;

/* A model with an inspiral can start at a radius or a frequency, has spectra, and can dress other
 * waveforms. Its panels may hold many cycles. One of them begins at the peak, and those after it
 * are of one length. Here omega is dphi_p/dt. */
typedef struct {
    /* As `orbit`, but at exactly Chebyshev's nodes of any span of time. */
    orbit_panel (*orbit_between)(binary *pair, double start, double end);
    /* From the light ring out to `earliest_radius`. */
    double (*time_at_radius)(const binary *pair, double r);
    double (*omega_at_time)(const binary *pair, double u);
    /* The range over which omega rises. The last two take an omega within it. */
    omega_range (*rising_omega)(const binary *pair);
    double (*time_at_omega)(const binary *pair, double omega);
    /* Shifts phi_p so that phi_p - omega r_star, which is LAL's orbital phase, is zero there. */
    void (*zero_phase_at_omega)(binary *pair, double omega);
} inspiral_operations;

struct model_kind {
    const char *name;
    const char *parameters; /* those that it takes beyond every model's, between spaces */
    bool understands_spin;  /* or else results that hold a spin are refused */
    bool has_stress_by_default;
    double default_start; /* in m1 */
    size_t state_size;

    /* Refuses results that lack the model's variables. The other models still load. */
    plunge_status (*load)(loaded_model *model, const plunge_results *results, arena *memory,
                          plunge_error *error);
    /* Refuses settings that the model's table cannot serve. May be NULL. */
    plunge_status (*check)(const binary *pair, plunge_error *error);
    /* Solves for the orbit, and finds the peak. Its refusals are of a binary outside the model. */
    plunge_status (*prepare)(binary *pair, plunge_error *error);
    orbit_panel (*orbit)(binary *pair, size_t panel);
    /* These two are at the nodes of the orbit that was asked for last. The mode has m >= 0. */
    motion_panel (*motion)(const binary *pair, size_t panel);
    complex_panel (*amplitude)(binary *pair, size_t panel, plunge_lm mode);
    /* The frequency of the fundamental QNM, with Re omega > 0. Here m may have either sign: past
     * the last panel h_lm rings with the QNM of (l, m), and with the mirror of that of (l, -m). */
    double complex (*qnm)(const binary *pair, plunge_lm mode);
    /* The part of H at the last node that stays in h_lm for ever. May be NULL. */
    double complex (*permanent_part)(const binary *pair, plunge_lm mode);
    /* The final hole's mass over the total, and its spin. May be NULL. */
    void (*remnant)(const binary *pair, double *mass, double *spin);
    const inspiral_operations *inspiral; /* may be NULL */
};

/* models/builtin.c: the model with that number, or NULL past the last. */
const model_kind *builtin_model(size_t number);

/* Marks a refusal as the binary's, and not that of the settings. */
static inline plunge_status outside_model(const plunge_request *request, plunge_status status) {
    return status == PLUNGE_BAD_INPUT && request->reports_outside ? PLUNGE_OUTSIDE_MODEL : status;
}

/* The higher frequency of a mode's QNM and its mirror. */
static inline double fastest_ringing(const binary *pair, plunge_lm mode) {
    const double own = creal(pair->kind->qnm(pair, mode));
    const double mirror = creal(pair->kind->qnm(pair, (plunge_lm){mode.l, -mode.m}));
    return own > mirror ? own : mirror;
}

/* How many times as long (2,2) or its mirror rings as it does without spin; at least 1. */
static inline double ringing_slowness(const binary *pair) {
    const double without_spin = 0.0889;
    const double own = -cimag(pair->kind->qnm(pair, (plunge_lm){2, 2}));
    const double mirror = -cimag(pair->kind->qnm(pair, (plunge_lm){2, -2}));
    return fmax(1, without_spin / fmin(own, mirror));
}

/* A particle that falls in is seen to freeze on the horizon, and to turn with it. It falls at the
 * speed of light in r_star, so du/dt = 2. */
static inline orbit_end end_on_horizon(const plunge_hole *hole) {
    return (orbit_end){
        .r = hole->horizon, .omega = hole->horizon_omega, .dphi_du = hole->horizon_omega / 2};
}

/* h22 = H exp(-2 i phi_p) is real and positive for two phi_p. This is the one nearer -pi/2. */
static inline double phase_at_peak(double complex H22) {
    return carg(-H22) / 2 - PLUNGE_PI / 2;
}

#endif
