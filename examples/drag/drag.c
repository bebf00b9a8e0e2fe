/* A plugin with a new force: drag by a gas that falls freely from rest at infinity.
 *
 * With v the gas's four-velocity, f = rate (v + (u.v) u) pulls u towards v and keeps u.f = 0. The
 * gas crosses the horizon smoothly, so the force is regular there. The hole may spin. */
#include <plunge/field.h>
#include <plunge/force.h>
#include <plunge/kerr.h>

#include <math.h>

/* How many samples to give on the plunge, and on circular orbits. */
enum { TIMES = 129, RADII = 40 };

/* The samples stop just short of the horizon, x = 1, where f^t diverges. */
static const double LAST_X = 1 - 1e-6;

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

/* The gas has E = 1 and no angular momentum. */
static plunge_kerr_particle gas_at(const plunge_hole *hole, double r) {
    plunge_kerr_particle gas = PLUNGE_KERR_PARTICLE_INIT;
    gas.r = r;
    gas.E = 1;
    gas.u_r = -sqrt(2 * (r * r + hole->a * hole->a) / (r * r * r));
    plunge_kerr_complete(hole, &gas);
    return gas;
}

/* The acceleration for a rate of 1 at the ISCO. It is found in ingoing coordinates, where nothing
 * cancels at the horizon. There the gas's covariant four-velocity is (-1, N, 0, 0). */
static void drag_at(const plunge_task *task, const plunge_kerr_particle *p, double *accel_t,
                    double *accel_r) {
    const plunge_hole *hole = plunge_task_hole(task);
    const plunge_kerr_particle gas = gas_at(hole, p->r);
    const double u_dot_v = gas.N * p->u_r - p->u_v;
    const double rate = pow(hole->isco / p->r, plunge_option_real(task, "slope"));
    const double f = p->height * (p->r - hole->inner_horizon) / (p->r * p->r + hole->a * hole->a);
    const double accel_v = rate * (gas.u_v + u_dot_v * p->u_v);
    *accel_r = rate * (gas.u_r + u_dot_v * p->u_r);
    *accel_t = accel_v - *accel_r / f; /* dt = dv - dr/f */
}

/* With the same force on circular orbits, it drives the inspiral too. */
static plunge_status give_circular(plunge_task *task, plunge_error *error) {
    double r[RADII], accel_t[RADII], accel_r[RADII];
    const plunge_hole *hole = plunge_task_hole(task);
    plunge_hole_circular_radii(hole, RADII, r);
    for (int k = 0; k < RADII; k++) {
        plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
        plunge_kerr_on_circle(hole, r[k], &particle);
        drag_at(task, &particle, &accel_t[k], &accel_r[k]);
    }
    const plunge_circular_force force = {
        .name = "drag", .count = RADII, .radii = r, .accel_t = accel_t, .accel_r = accel_r};
    return plunge_give_circular_force(task, &force, error);
}

/* The force is a formula, so the module needs no `plan` or `compute`. */
static plunge_status finish(plunge_task *task, plunge_error *error) {
    double x[TIMES], accel_t[TIMES], accel_r[TIMES];
    plunge_spaced_times(PLUNGE_STEPS_CROWDED, 0, LAST_X, TIMES, x);
    for (int k = 0; k < TIMES; k++) {
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, x[k]);
        plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
        plunge_kerr_on_plunge(plunge_task_hole(task), point, &particle);
        drag_at(task, &particle, &accel_t[k], &accel_r[k]);
    }
    PLUNGE_TRY(plunge_give_times(task, "x_drag", PLUNGE_CLOCK_X, x, TIMES, error));

    /* The strength is the coupling, not part of the samples. So a run with a new strength reuses
     * all the saved work. */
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

/* A module that does not declare this is never given a spin. */
static const plunge_module_traits traits = {
    .size = sizeof traits, .module = &drag, .understands_spin = true};

PLUNGE_PLUGIN(&drag);
PLUNGE_PLUGIN_TRAITS(&traits);
