/* A force with an exact orbit: that of a static potential V = (r/6)^power. */
#include <plunge/field.h>
#include <plunge/force.h>

#include <math.h>

enum { MOST_SAMPLES = 2000, RADII = 40 };

static const plunge_option OPTIONS[] = {
    {"power", PLUNGE_REAL, "2", -9, 9, .help = "of the radius in V"},
    {"samples", PLUNGE_INTEGER, "129", 2, MOST_SAMPLES, .help = "evenly spaced in x"},
    {"first", PLUNGE_REAL, "0", 0, 1, .help = "the first x"},
    {"last", PLUNGE_REAL, "0.999999", 0, 1, .help = "the last x"},
    {"kink", PLUNGE_REAL, "0", 0, 1, .help = "adds this times x to f^r"},
    {"order", PLUNGE_INTEGER, "0", 0, 99, .help = "the power of the charge"},
    {"coupling", PLUNGE_REAL, "1e-4", -1, 1, .help = "multiplies the force"},
    {0}};

static void accelerate(plunge_particle p, double power, double *accel_t, double *accel_r) {
    *accel_r = -p.E * power * pow(p.r / 6, power) / p.r;
    *accel_t = *accel_r * p.beta / p.f;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const int count = plunge_option_integer(task, "samples");
    const double first = plunge_option_real(task, "first"), last = plunge_option_real(task, "last"),
                 power = plunge_option_real(task, "power");
    double x[MOST_SAMPLES], r[RADII], accel_t[MOST_SAMPLES], accel_r[MOST_SAMPLES];
    for (int k = 0; k < count; k++) {
        x[k] = first + (last - first) * k / (count - 1);
        accelerate(plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, x[k])), power, &accel_t[k],
                   &accel_r[k]);
        accel_r[k] += plunge_option_real(task, "kink") * x[k];
    }
    PLUNGE_TRY(plunge_give_times(task, "x_potential", PLUNGE_CLOCK_X, x, count, error));
    const plunge_force force = {"potential",
                                plunge_option_integer(task, "order"),
                                plunge_option_real(task, "coupling"),
                                "x_potential",
                                accel_t,
                                accel_r};
    PLUNGE_TRY(plunge_give_force(task, &force, error));
    plunge_circular_radii(RADII, r);
    for (int k = 0; k < RADII; k++)
        accelerate(plunge_circular_orbit(r[k]), power, &accel_t[k], &accel_r[k]);
    return plunge_give_circular_force(
        task, &(plunge_circular_force){"potential", RADII, r, accel_t, accel_r}, error);
}

static const plunge_module potential = {"potential", "A static potential", .options = OPTIONS,
                                        .gives = "force", .finish = finish};

PLUNGE_PLUGIN(&potential);
