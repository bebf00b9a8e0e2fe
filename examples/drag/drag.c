/* A plugin with a new force: drag by a gas that falls freely from rest at infinity.
 *
 * With v the gas's four-velocity, f = rate (v + (u.v) u) pulls u towards v and keeps u.f = 0. The
 * gas crosses the horizon smoothly, so the force is regular there. */
#include <plunge/field.h>
#include <plunge/force.h>

#include <math.h>

enum { TIMES = 129, RADII = 40 };

static const plunge_option OPTIONS[] = {
    {.name = "strength",
     .type = PLUNGE_REAL,
     .fallback = "1e-5",
     .min = -1,
     .max = 1,
     .help = "the drag rate at the ISCO, in 1/m1, per unit mass ratio"},
    {.name = "slope",
     .type = PLUNGE_REAL,
     .fallback = "1.5",
     .min = 0,
     .max = 5,
     .help = "the gas's density falls as r^-slope"},
    {0}};

/* The acceleration for a rate of 1 at the ISCO. */
static void drag_at(plunge_particle p, double slope, double *accel_t, double *accel_r) {
    const double u_t = p.E / p.f, u_r = p.E * p.beta;
    const double v_t = 1 / p.f, v_r = -sqrt(2 / p.r);
    /* u.v = -E (1 - beta v^r)/f, rewritten so that nothing cancels at the horizon. */
    const double u_dot_v = -p.E * (p.one_plus_beta / p.f - p.beta / (1 - v_r));
    const double rate = pow(6 / p.r, slope);
    *accel_t = rate * (v_t + u_dot_v * u_t);
    *accel_r = rate * (v_r + u_dot_v * u_r);
}

/* With the same force on circular orbits, it drives the inspiral too. */
static plunge_status give_circular(plunge_task *task, plunge_error *error) {
    double r[RADII], accel_t[RADII], accel_r[RADII];
    plunge_circular_radii(RADII, r);
    for (int k = 0; k < RADII; k++)
        drag_at(plunge_circular_orbit(r[k]), plunge_option_real(task, "slope"), &accel_t[k],
                &accel_r[k]);
    const plunge_circular_force force = {"drag", RADII, r, accel_t, accel_r};
    return plunge_give_circular_force(task, &force, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double x[TIMES], accel_t[TIMES], accel_r[TIMES];
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, 0, 1 - 1e-6, TIMES, x);
    for (int k = 0; k < TIMES; k++)
        drag_at(plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, x[k])),
                plunge_option_real(task, "slope"), &accel_t[k], &accel_r[k]);
    PLUNGE_TRY(plunge_give_times(task, "x_drag", PLUNGE_CLOCK_X, x, TIMES, error));

    /* With the strength as the coupling, a new strength costs only a new waveform. */
    const plunge_force force = {.name = "drag",
                                .order = 0,
                                .coupling = plunge_option_real(task, "strength"),
                                .axis = "x_drag",
                                .accel_t = accel_t,
                                .accel_r = accel_r};
    PLUNGE_TRY(plunge_give_force(task, &force, error));
    return give_circular(task, error);
}

static const plunge_module drag = {.name = "drag",
                                   .summary = "Drag by a freely falling gas",
                                   .options = OPTIONS,
                                   .gives = "force",
                                   .finish = finish};

PLUNGE_PLUGIN(&drag);
