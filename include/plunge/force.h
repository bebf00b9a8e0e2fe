/* The product "force": terms that correct the orbit and the waveform at first order. */
#ifndef PLUNGE_FORCE_H
#define PLUNGE_FORCE_H

#include <plunge/module.h>

PLUNGE_BEGIN_INTERFACE

/* The four-acceleration on the geodesic plunge is coupling * mass_ratio * charge^order times
 * (accel_t, accel_r), in Boyer and Lindquist's coordinates, which are Schwarzschild's without
 * spin; being orthogonal to u fixes the rest. */
typedef struct {
    const char *name;
    int order; /* from 0 to PLUNGE_HIGHEST_ORDER */
    double coupling;
    const char *axis; /* given before, with clock x, and x < 1 */
    const double *accel_t, *accel_r;
    const double *accel_t_error, *accel_r_error; /* may be NULL */
    const double *mass; /* the relative change of mass, in the same units; may be NULL */
} plunge_force;

enum { PLUNGE_HIGHEST_ORDER = 16, PLUNGE_LONGEST_FORCE_NAME = 40 };

/* Stores the term. Its errors grow by that of interpolating between the samples, and the samples
 * are checked as by plunge_check_force_samples. */
plunge_status plunge_give_force(plunge_task *task, const plunge_force *force, plunge_error *error);

/* Declares what a term given before is. Call it before plunge_give_circular_force. */
plunge_status plunge_give_force_traits(plunge_task *task, const char *name,
                                       const plunge_force_traits *traits, plunge_error *error);

/* A module whose force has no circular orbits says so from `check`. A deck with an inspiral is then
 * refused before any work. */
plunge_status plunge_announce_plunge_only(plunge_task *task, const char *name, plunge_error *error);

/* Refuses samples that cannot fix the orbit's start, and warns of poor ones. A module may call this
 * from `check`, before any work: the force needs no axis. `rows` may number them for messages. */
plunge_status plunge_check_force_samples(plunge_task *task, const plunge_force *force,
                                         const double *x, size_t count, const size_t *rows,
                                         plunge_error *error);

/* Another name for plunge_check_force_samples. */
plunge_status plunge_judge_force(plunge_task *task, const plunge_force *force, const double *x,
                                 size_t count, const size_t *rows, plunge_error *error);

/* The change of mass with its errors, for a term given before without one. */
plunge_status plunge_give_mass(plunge_task *task, const char *name, const double *mass,
                               const double *errors, plunge_error *error);

/* A signed error of a term given before: a rougher calculation less the term, at the same times.
 * Plain errors have no sign, so the orbit's error must assume that they all add up. Signed ones
 * show how much of them cancels. A term may have several. */
plunge_status plunge_give_signed_error(plunge_task *task, const char *name, const double *accel_t,
                                       const double *accel_r, plunge_error *error);

/* How many a term has, and the variable that holds "accel_t" or "accel_r" of one. They are numbered
 * from 1. */
int plunge_signed_error_count(const plunge_results *results, const plunge_term *term);
plunge_name plunge_signed_error_variable(const plunge_term *term, int number,
                                         const char *component);

/* Another name for plunge_give_signed_error. */
plunge_status plunge_give_force_doubt(plunge_task *task, const char *name, const double *accel_t,
                                      const double *accel_r, plunge_error *error);

/* The same term on circular orbits, without which it cannot take part in an inspiral. */
typedef struct {
    const char *name; /* of a term given before */
    size_t count;
    const double *radii; /* rising, from the ISCO to as far as the force is known */
    const double *accel_t, *accel_r;
    const double *accel_t_error, *accel_r_error, *mass; /* may be NULL */
} plunge_circular_force;

enum { PLUNGE_FEWEST_CIRCULAR_RADII = 8 };

plunge_status plunge_give_circular_force(plunge_task *task, const plunge_circular_force *force,
                                         plunge_error *error);

/* The next of a real curve's samples, from `first` on, that stands out from its neighbours as a
 * mistyped value does. It returns the count if there is none. */
size_t plunge_next_outlier(const plunge_circular_curve *curve, size_t first);

/* Warns of such samples, as plunge_give_circular_force does. A module may call this from `check`.
 * `rows` may number them for messages. */
void plunge_check_circular_samples(plunge_task *task, const plunge_circular_force *force,
                                   const size_t *rows);

/* Good radii for a smooth force: Chebyshev nodes in ln r. Forty give about nine digits. The second
 * function is for a hole without spin. */
void plunge_hole_circular_radii(const plunge_hole *hole, size_t count, double *radii);
void plunge_circular_radii(size_t count, double *radii);

/* A force must reach this x, which without spin is r_p = 2.139. It is extrapolated from there. */
#define PLUNGE_FORCE_REACH 0.95

/* Near the ISCO a force is g0 + x^2 h(x), with no term in x. The orbit takes the finite part of its
 * integral against 1/x^2, which magnifies noise, so that form is fitted to the samples. */
enum { PLUNGE_ISCO_MAX_TERMS = 24 };
typedef struct {
    double reach; /* the fit holds for x up to this */
    int terms;
    double g0, h[PLUNGE_ISCO_MAX_TERMS]; /* h as a Chebyshev series on [0, reach] */
    double integral_error;               /* of the integral of h */
    double scatter;                      /* of the samples about the fit */
} plunge_isco_fit;

/* Fits the smooth factor of a real curve with clock x. */
plunge_status plunge_fit_near_isco(const plunge_curve *curve, plunge_isco_fit *fit,
                                   plunge_error *error);
double plunge_isco_fit_h(const plunge_isco_fit *fit, double x);

/* One variable of a force term, such as accel_t, at any x: that fit, and the samples further in. */
typedef struct {
    plunge_curve curve;
    plunge_isco_fit near_isco;
} plunge_force_component;

plunge_status plunge_force_component_load(const plunge_results *inputs, const char *name,
                                          plunge_force_component *component, plunge_error *error);

/* Both are of the smooth factor: (1 - x^2) f^t, or f^r. */
double plunge_force_at(const plunge_force_component *component, double x);
double plunge_force_error_at(const plunge_force_component *component, double x);

PLUNGE_END_INTERFACE

#endif
