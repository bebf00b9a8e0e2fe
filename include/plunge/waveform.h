/* Waveforms from stored results (docs/waveforms.md).
 *
 * Load a model once. It never changes afterwards, so any number of threads may share it. */
#ifndef PLUNGE_WAVEFORM_H
#define PLUNGE_WAVEFORM_H

#include <math.h>
#include <plunge/results.h>
#include <plunge/text.h>

PLUNGE_BEGIN_INTERFACE

/* LAL's constants. */
#define PLUNGE_SOLAR_MASS_SECONDS 4.925490947641267e-6
#define PLUNGE_SOLAR_MASS_METRES 1476.6250380501247
#define PLUNGE_MEGAPARSEC_METRES 3.085677581491367e22

typedef struct plunge_model plunge_model;

/* From a results file, or from the shipped table if `path` is NULL. Each kind of model loads from
 * its own variables. One that cannot is refused when a request asks for it, and loading fails only
 * if none can. */
plunge_status plunge_model_load(const char *path, plunge_model **model, plunge_error *error);
plunge_status plunge_model_new(const plunge_results *results, plunge_model **model,
                               plunge_error *error);
void plunge_model_free(plunge_model *model);

/* The paper's plunge from the ISCO, or the whole signal from any radius. */
typedef enum { PLUNGE_MODEL_PLUNGE, PLUNGE_MODEL_IMR } plunge_model_kind;

/* The name of the kind with that number, such as "imr"; NULL past the last. */
const char *plunge_model_kind_name(size_t number);

/* Whether H2 includes the scalar field's stress-energy. By default the IMR model's does, in the
 * modes for which the results have it, and the plunge model's is the paper's partial one. */
typedef enum { PLUNGE_DEFAULT_STRESS, PLUNGE_WITH_STRESS, PLUNGE_WITHOUT_STRESS } plunge_stress;

/* Whether the IMR model rings as its remnant does, and has its amplitudes' factors of order nu. By
 * default it has both. */
enum { PLUNGE_DEFAULT_REMNANT, PLUNGE_WITH_REMNANT, PLUNGE_WITHOUT_REMNANT };

/* Whether its orbit feels the table's force terms, as it does by default. A force that needs no
 * charge acts at a charge of 0 too, so GR is the orbit without them. */
enum { PLUNGE_DEFAULT_FORCES, PLUNGE_WITH_FORCES, PLUNGE_WITHOUT_FORCES };

/* A kind's modes with m >= 0, in the order of modes.h. Those with m < 0 may be asked for too. There
 * are none if the results lack that kind's variables. */
const plunge_lm *plunge_model_kind_modes(const plunge_model *model, size_t number, size_t *count);

/* The same for the plunge model, and for the IMR model, which has no m = 0. */
const plunge_lm *plunge_model_modes(const plunge_model *model, size_t *count);
const plunge_lm *plunge_model_imr_modes(const plunge_model *model, size_t *count);

/* The modes whose stress the results hold. They are the default for PLUNGE_WITH_STRESS. */
const plunge_lm *plunge_model_stress_modes(const plunge_model *model, size_t *count);

/* The modes of the plunge model whose second order in GR the results hold. They are the default for
 * gr_order = 2, and no other may be asked for then. */
const plunge_lm *plunge_model_second_order_modes(const plunge_model *model, size_t *count);

/* Start from PLUNGE_REQUEST_INIT. Times count from the peak of |h22|; with a spin they keep that
 * origin's delay from the light ring. They are in units of m1, or in seconds if a primary mass is
 * given; NaN asks for the default.
 *
 * A program and its library may come from different releases. Members that the program lacks take
 * their defaults. A member that the library lacks is refused, unless it is zero. */
typedef struct {
    size_t size;              /* of this struct, so that it can grow */
    double mass_ratio;        /* m2/m1, at most 1 */
    double charge;            /* lambda = q/m2, which is half the literature's d */
    double primary_mass_msun; /* m1, redshifted. With it come physical units and LAL's signs */
    double distance_mpc;      /* needed for strain in physical units */
    double start;             /* default: -100 m1 (-1000 for IMR), or later if the model must */
    double end, dt;           /* defaults: 100 m1 and 0.5 m1 */
    double taper;             /* how long the strain takes to rise from zero at the start */
    const double *times;      /* in place of start, end and dt; they may not decrease */
    size_t time_count;
    const plunge_lm *modes; /* NULL: all of the model's */
    size_t mode_count;
    bool allow_aliasing; /* let a mode ring above the Nyquist frequency */
    /* Optional, for the plunge model: each force term's delta, in place of coupling * mass_ratio *
     * charge^order. That of a self-force which gr_order = 2 holds is not used. */
    const double *strengths;
    plunge_model_kind model;
    /* For the IMR model; 0 leaves each out. A frequency is twice the orbit's, and so that of (2,2),
     * in cycles per m1 or in hertz. */
    double start_radius;        /* in place of start; always in m1 */
    double start_frequency;     /* in place of start */
    double reference_frequency; /* where LAL's phase is 0; or else h22 is real at its peak */
    plunge_stress stress;
    int unused; /* never read: it was padding in release 1.1, whose programs leave anything here */
    /* With 1, a binary that the model cannot make gives PLUNGE_OUTSIDE_MODEL, and only a fault in
     * the other settings PLUNGE_BAD_INPUT. A sampler takes the first for zero likelihood. */
    int64_t reports_outside;
    /* For the IMR model: each body's spin along the orbit's angular momentum, over its mass
     * squared, and a choice such as PLUNGE_WITHOUT_REMNANT. */
    double spin1z, spin2z;
    int64_t remnant;
    double charge_squared; /* in place of the charge, and of either sign */
    int64_t forces;        /* for the IMR model: PLUNGE_WITHOUT_FORCES gives GR alone */
    /* For plunge_dressing alone: the large hole's own q/m1 in Gauss-Bonnet gravity. The small body
     * then has charge + primary_charge, so that `charge` is still what the dipole sees. */
    double primary_charge;
    /* With 2 the plunge model has gravity's waves at second order in the mass ratio, and then no
     * trajectory. Its default is 1. The IMR model has its table's order, and refuses another. */
    int64_t gr_order;
    /* New members go here. Each is 8 bytes wide, so that there is no more padding, and has the
     * default 0. Each needs a row in core/waveform/engine/parameters.c. */
} plunge_request;

#define PLUNGE_REQUEST_INIT                                                                        \
    {                                                                                              \
        sizeof(plunge_request), NAN, 0, NAN, NAN, NAN, NAN, NAN, 0, NULL, 0, NULL, 0, false, NULL, \
            PLUNGE_MODEL_PLUNGE, 0, 0, 0, PLUNGE_DEFAULT_STRESS, 0, 0, 0, 0,                       \
            PLUNGE_DEFAULT_REMNANT, 0, PLUNGE_DEFAULT_FORCES, 0, 0                                 \
    }

typedef enum {
    PLUNGE_PARAMETER_NUMBER, /* a double */
    PLUNGE_PARAMETER_SWITCH, /* a bool */
    PLUNGE_PARAMETER_CHOICE, /* an enum or an int64_t, whose values have words */
    PLUNGE_PARAMETER_ARRAY,  /* a pointer */
    PLUNGE_PARAMETER_COUNT   /* a size_t: the length of the array before it */
} plunge_parameter_type;

/* What a parameter bears on. A call that has no use for it does not check it. */
typedef enum {
    PLUNGE_OF_BINARY,   /* every call */
    PLUNGE_OF_SAMPLING, /* the times and the zero of the phase */
    PLUNGE_OF_STRAIN    /* modes and polarizations, but no trajectory */
} plunge_parameter_group;

/* Describes a member of the request, for commands and bindings. Only the library makes these. */
typedef struct {
    size_t size;          /* of this struct, so that it can grow */
    const char *name;     /* the member's */
    size_t offset, width; /* its place in the request, in bytes */
    plunge_parameter_type type;
    plunge_parameter_group group;
    const char *help;
    const char *flag;                   /* of `plunge waveform`; may be NULL */
    const char *stored_as;              /* in that command's NetCDF files; may be NULL */
    const char *units, *physical_units; /* without and with a primary mass; may be NULL */
    double default_value;               /* always allowed, unless the parameter is required */
    double least, most;                 /* a number's range. No number may be infinite */
    bool excludes_least, is_required;
    bool is_for_every_model; /* or else only for the models that say they take it */
    const char *si_unit;     /* a number above `si_above` was likely given in this */
    double si_above;
    const char *(*word)(size_t value); /* a choice's word for a value; NULL past the last */
} plunge_parameter;

/* The parameters in the order of their members, and NULL past the last. */
const plunge_parameter *plunge_parameter_at(size_t index);

/* NULL if there is no such member. */
const plunge_parameter *plunge_parameter_named(const char *name);

/* The size of the request in the library's own release. */
size_t plunge_request_size(void);

/* The member as a number, or its default if the request is too short to have it. An array gives 1
 * unless it is NULL. */
double plunge_request_value(const plunge_request *request, const plunge_parameter *parameter);

/* Sets a number, a choice or a switch from text, such as "1/4096", "imr" or "yes". */
plunge_status plunge_request_set(plunge_request *request, const plunge_parameter *parameter,
                                 const char *text, plunge_error *error);

enum { PLUNGE_MAX_SAMPLES = 100000000, PLUNGE_MAX_MODE_SAMPLES = 500000000 };

typedef enum { PLUNGE_FOR_MODES, PLUNGE_FOR_POLARIZATIONS, PLUNGE_FOR_TRAJECTORY } plunge_purpose;

/* Checks a request, and says how many samples the arrays below must hold. */
plunge_status plunge_sample_count(const plunge_model *model, const plunge_request *request,
                                  plunge_purpose purpose, size_t *count, plunge_error *error);

/* `h` takes one mode after another, each as `count` pairs of real and imaginary parts. */
plunge_status plunge_modes(const plunge_model *model, const plunge_request *request, size_t count,
                           double *times, double *h, plunge_error *error);

/* h_plus - i h_cross is the sum of h_lm Y_lm(inclination, pi/2 - phase) with spin weight -2, over
 * the modes asked for and their partners (l, -m). */
plunge_status plunge_polarizations(const plunge_model *model, const plunge_request *request,
                                   double inclination, double phase, size_t count, double *times,
                                   double *h_plus, double *h_cross, plunge_error *error);

/* r_p, phi_p, dr_p/dt and dphi_p/dt on the slice that reaches the observer at each time. Physical
 * units are metres, radians and seconds. */
plunge_status plunge_trajectory(const plunge_model *model, const plunge_request *request,
                                size_t count, double *times, double *r, double *phi, double *rdot,
                                double *omega, plunge_error *error);

/* The same in two steps, which solve for the orbit only once. A signal borrows the model and what
 * the request points to, and serves one thread. Its arrays hold `count` samples. */
typedef struct plunge_signal plunge_signal;

plunge_status plunge_signal_new(const plunge_model *model, const plunge_request *request,
                                plunge_purpose purpose, plunge_signal **signal, size_t *count,
                                plunge_error *error);
void plunge_signal_free(plunge_signal *signal);

/* By default, polarizations leave out each l > 2 that would ring above the Nyquist frequency. */
const plunge_lm *plunge_signal_mode_list(const plunge_signal *signal, size_t *count);

plunge_status plunge_signal_modes(plunge_signal *signal, double *times, double *h,
                                  plunge_error *error);
plunge_status plunge_signal_polarizations(plunge_signal *signal, double inclination, double phase,
                                          double *times, double *h_plus, double *h_cross,
                                          plunge_error *error);
plunge_status plunge_signal_trajectory(plunge_signal *signal, double *times, double *r, double *phi,
                                       double *rdot, double *omega, plunge_error *error);

/* The IMR model's whole signal in frequency: the integral of h exp(-2 pi i f t), at any f >= 0 that
 * do not decrease, as pairs of real and imaginary parts. It is zero at f = 0. The request has no
 * times. Modes with m < 0 are the strong ones at these frequencies. */
plunge_status plunge_mode_spectra(const plunge_model *model, const plunge_request *request,
                                  const double *frequencies, size_t count, double *h,
                                  plunge_error *error);
plunge_status plunge_polarization_spectra(const plunge_model *model, const plunge_request *request,
                                          double inclination, double phase,
                                          const double *frequencies, size_t count, double *h_plus,
                                          double *h_cross, plunge_error *error);

/* The earliest time at which the expansion holds and the model has data. */
plunge_status plunge_earliest_start(const plunge_model *model, const plunge_request *request,
                                    double *start, plunge_error *error);

/* When the orbit of the IMR model has each frequency of (2,2), in any order. The mode m has m/2
 * times that frequency then. The time is NaN for a frequency that only the merger reaches. */
plunge_status plunge_times_of_frequencies(const plunge_model *model, const plunge_request *request,
                                          const double *frequencies, size_t count, double *times,
                                          plunge_error *error);

/* The final hole of the request's binary in the IMR model: its mass over the total, and its spin.
 */
plunge_status plunge_remnant(const plunge_model *model, const plunge_request *request, double *mass,
                             double *spin, plunge_error *error);

/* For the makers of a table with spins: how long after the light ring each binary without spin
 * peaks, in total masses, as plunge_delay_array holds it. A charge beyond the model's takes the
 * delay at its limit. */
plunge_status plunge_peak_delays(const plunge_model *model, const double *nu, size_t nu_count,
                                 const double *charges, size_t charge_count, double *delays,
                                 plunge_error *error);

PLUNGE_END_INTERFACE

#endif
