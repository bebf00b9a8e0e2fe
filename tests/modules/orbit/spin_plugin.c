/* A force with an exact orbit about a spinning hole: that of the potentials V and W, which conserve
 * E + V and L + W. Both are powers of r/isco. Its samples may be spoilt, and it then
 * states an error half as large again. */
#include <plunge/field.h>
#include <plunge/force.h>

#include <math.h>

enum { MOST_SAMPLES = 2000 };

static const plunge_option OPTIONS[] = {
    {"v_power", PLUNGE_REAL, "2", -9, 9, .help = "of the radius in V"},
    {"w_power", PLUNGE_REAL, "-1", -9, 9, .help = "of the radius in W"},
    {"samples", PLUNGE_INTEGER, "129", 2, MOST_SAMPLES, .help = "evenly spaced in x"},
    {"first", PLUNGE_REAL, "0", 0, 1, .help = "the first x"},
    {"last", PLUNGE_REAL, "0.999999", 0, 1, .help = "the last x"},
    {"t_error", PLUNGE_REAL, "0", -1, 1, .help = "added to (1 - x^2) f^t"},
    {"r_error", PLUNGE_REAL, "0", -1, 1, .help = "added to f^r"},
    {"growth", PLUNGE_REAL, "0", 0, 99, .help = "both grow as exp(growth x^2)"},
    {"signed", PLUNGE_INTEGER, "0", 0, 1, .help = "whether the error is given with its sign too"},
    {0}};

static double slope(const plunge_task *task, const char *option, double r) {
    const double power = plunge_option_real(task, option);
    return power * pow(r / plunge_task_hole(task)->isco, power) / r;
}

/* f_t = V' u^r, f_phi = -W' u^r and f_r = W' u^phi - V' u^t, raised by the inverse metric. */
static void accelerate(const plunge_task *task, plunge_particle p, double *accel_t,
                       double *accel_r) {
    const double a = plunge_task_hole(task)->a, r = p.r, Delta = p.f * (r * r + a * a);
    const double dV = slope(task, "v_power", r), dW = slope(task, "w_power", r);
    const double G = r * r + a * a * (1 + 2 / r), u_t = (G * p.E - 2 * a * p.L / r) / Delta;
    *accel_t = (2 * a / r * dW - G * dV) * p.f * p.beta * u_t / Delta;
    *accel_r = (dW * p.omega - dV) * u_t * Delta / (r * r);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const int count = plunge_option_integer(task, "samples");
    const double first = plunge_option_real(task, "first"), last = plunge_option_real(task, "last");
    double x[MOST_SAMPLES], accel_t[MOST_SAMPLES], accel_r[MOST_SAMPLES];
    double t_error[MOST_SAMPLES], r_error[MOST_SAMPLES];
    for (int k = 0; k < count; k++) {
        x[k] = first + (last - first) * k / (count - 1);
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, x[k]);
        const double growth = exp(plunge_option_real(task, "growth") * x[k] * x[k]);
        accelerate(task, plunge_hole_geodesic(plunge_task_hole(task), point), &accel_t[k],
                   &accel_r[k]);
        accel_t[k] += t_error[k] = plunge_option_real(task, "t_error") * growth / point.w;
        accel_r[k] += r_error[k] = plunge_option_real(task, "r_error") * growth;
        t_error[k] *= 1.5;
        r_error[k] *= 1.5;
    }
    PLUNGE_TRY(plunge_give_times(task, "x_potentials", PLUNGE_CLOCK_X, x, count, error));
    const plunge_force force = {.name = "potentials",
                                .coupling = 1e-4,
                                .axis = "x_potentials",
                                .accel_t = accel_t,
                                .accel_r = accel_r,
                                .accel_t_error = t_error,
                                .accel_r_error = r_error};
    PLUNGE_TRY(plunge_give_force(task, &force, error));
    return plunge_option_integer(task, "signed")
               ? plunge_give_signed_error(task, "potentials", t_error, r_error, error)
               : PLUNGE_OK;
}

static const plunge_module potentials = {"potentials", "Two static potentials", .options = OPTIONS,
                                         .gives = "force", .finish = finish};
static const plunge_module_traits traits = {
    .size = sizeof traits, .module = &potentials, .understands_spin = true};

PLUNGE_PLUGIN(&potentials);
PLUNGE_PLUGIN_TRAITS(&traits);
